"""Exhibits as they are printed: charts in SVG, and tables that fit the page."""
