"""Files to typed tables that remember file and row."""
