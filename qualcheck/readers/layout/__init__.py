"""Cells to a layout: the headings, the role of each column, and which rows are data."""
