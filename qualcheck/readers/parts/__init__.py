"""A parts list: its tables, their headings and their cells."""
