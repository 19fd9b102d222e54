"""The cells of a laid-out table as figures, times, statuses and names."""
