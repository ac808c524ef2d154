"""Read a scenario, validate it, and resolve the names in it."""
