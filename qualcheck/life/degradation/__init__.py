"""From drift to lives. Readings are arrays of shape (readings, devices), in order of time; NaN is none."""
