"""A supplier's qualification report: a table with a row for each test, and the prose around it."""
