"""Play a scenario: cut it into tasks, play them here or elsewhere, and gather the results."""
