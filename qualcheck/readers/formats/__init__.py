"""Bytes to grids of cells. Nothing here knows what a heading means."""
