"""Bytes to cells, cells to a layout, and the layout to figures. What is left over is accounted for."""
