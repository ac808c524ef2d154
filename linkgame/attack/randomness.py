"""Notice when an attacker may draw random numbers that the game's seed does not control.

Such an attacker is run a second time, to see whether it repeats its move. Others run only once.
"""

import random
from collections.abc import Iterator
from types import CodeType

import numpy as np

_NAMES = {
    *("random", "default_rng", "Random", "RandomState", "SystemRandom"),
    *("rand", "randn", "randint", "randperm", "secrets", "urandom", "uuid4"),
}


def global_state() -> object:
    """A value that changes whenever the global generator of Python or of NumPy is used."""
    _, key, position, *_ = np.random.get_state()  # noqa: NPY002
    return random.getstate(), np.asarray(key).tobytes(), position


def mentions_a_generator(player: object) -> bool:
    """Whether it holds a generator of its own, or its methods name a source of random numbers."""
    held = [*getattr(player, "__dict__", {}).values()]
    held += [value for base in type(player).__mro__ for value in vars(base).values()]
    generators = np.random.Generator | np.random.RandomState | random.Random
    return any(
        isinstance(value, generators) or _NAMES & set(_names(getattr(value, "__code__", None)))
        for value in held
    )


def _names(code: object) -> Iterator[str]:
    if isinstance(code, CodeType):
        yield from code.co_names
        for constant in code.co_consts:
            yield from _names(constant)
