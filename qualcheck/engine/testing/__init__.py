"""The rules of a test or a screening step: conditions, sample, criteria, controls and origin."""
