"""A record as PDF, HTML, JSON, a workbook or terminal text. This package draws, and never computes."""
