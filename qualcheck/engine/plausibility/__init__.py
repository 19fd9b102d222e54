"""Evidence that looks wrong. It gets a caution, which asks and does not accuse."""
