"""What all parts share: units, errors, places, files and the record."""
