"""Derive every random generator from the scenario's one seed."""

from hashlib import sha256

import numpy as np


def stream(seed: int, trial: int, purpose: str) -> np.random.Generator:
    """A generator that depends on nothing else, so that adding a player moves no other draw."""
    digest = sha256(f"{seed}/{trial}/{purpose}".encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))
