"""A module for each page. Its functions take a visit, and run in the worker."""
