"""The statistics of life data: arrays in, numbers out. No files, no YAML and no verdicts."""
