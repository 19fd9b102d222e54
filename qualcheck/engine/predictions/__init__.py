"""Predictions of life and failure rate in service, and the requirements that limit them."""
