"""Play a scenario: split it into tasks, play them locally or on a cluster, and join them."""
