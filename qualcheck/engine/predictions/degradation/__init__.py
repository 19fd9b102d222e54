"""Predictions from drift: paths and their lives, TM-21, drift at the end of service, and selection."""
