"""Count wedges in compiled code, if Numba is installed and the work repays loading it."""

import os
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from linkgame.graph import Floats, Ints, read_only
from linkgame.ranking.bins import DROPPED_BITS, Bins
from linkgame.ranking.wedges import Block, Profiles, Tallied

if TYPE_CHECKING:
    from linkgame.ranking.kernels import Rows

_WORTH_LOADING = 50_000_000  # Loading Numba takes as long as compiled code saves on these wedges.
_work_so_far = 0


def fastest(blocks: list[Block], products: int) -> list[Block]:
    """The blocks, or their compiled equivalents. Each will be used for so many `products`.

    The work of the whole process counts, so that a study of many small trials also gains.
    LINKGAME_COMPILED=1 uses compiled code from the start, and LINKGAME_COMPILED=0 never does.
    """
    global _work_so_far
    _work_so_far += products * sum(block.work for block in blocks)
    choice = os.environ.get("LINKGAME_COMPILED")
    wanted = choice == "1" or (choice != "0" and _work_so_far >= _WORTH_LOADING)
    return [CompiledBlock(**vars(block)) for block in blocks] if wanted and _loads() else blocks


@cache
def _loads() -> bool:
    try:
        import_module("linkgame.ranking.kernels")
    except (ImportError, OSError, RuntimeError):  # Numba is absent, broken, or has no cache folder.
        return False
    return not import_module("numba").config.DISABLE_JIT


class CompiledBlock(Block):
    """Gives the same counts as a `Block`."""

    def tally(self, weights: Floats, bins: Bins, reach: Floats | None = None) -> Tallied:
        from linkgame.ranking.kernels import tally_sums

        rises, pairs = ([], 0) if reach is None else (reach, self.work)
        values = _locked(weights, float), _locked(rises, float)
        table = bins.bin_of_bucket
        return Tallied(*tally_sums(self._arrays, *values, bins.cuts, table, DROPPED_BITS, pairs))

    def profiles(self) -> Profiles:
        from linkgame.ranking.kernels import count_profiles

        # A node of degree d has at most d common neighbours, so its class needs d + 1 keys.
        wedges, sizes = self.wedges, self.wedges.class_degrees + 1
        starts = np.cumsum(sizes) - sizes
        degrees, offsets = _locked(wedges.degrees, np.int64), starts.astype(np.uint64)
        found = count_profiles(self._arrays, degrees, offsets[wedges.classes], self.work)
        degree_u, keys, pairs = found.T
        classes = np.repeat(np.arange(len(sizes)), sizes)[keys]
        return Profiles(degree_u, wedges.class_degrees[classes], keys - starts[classes], pairs)

    @property
    def _arrays(self) -> "Rows":
        from linkgame.ranking.kernels import Rows

        matrices = self.wedges.adjacency, self.wedges.excluded
        lists = [_unsigned(part) for matrix in matrices for part in (matrix.indptr, matrix.indices)]
        turn = _locked([] if self.turn is None else self.turn, np.int32)
        return Rows(_locked(self.rows, np.int64), turn, *lists)


def _locked(values: Any, dtype: Any) -> Any:
    """Numba compiles again for each type of array, so all are made contiguous and read-only."""
    return read_only(np.ascontiguousarray(values, dtype).view())


def _unsigned(numbers: Ints) -> Any:
    return read_only(np.ascontiguousarray(numbers).view(f"u{numbers.itemsize}"))
