"""Reads the verdicts and figures from the pages of a dossier, and holds them to its stored result."""
