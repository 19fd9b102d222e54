"""A folder of lots, as the application keeps it: ordinary files that the command line reads alike."""
