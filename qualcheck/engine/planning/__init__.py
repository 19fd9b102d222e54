"""The test that would demonstrate each requirement, worked out before there is any evidence."""
