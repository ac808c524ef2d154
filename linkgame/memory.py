"""Refuse work that would not fit in memory, before it starts."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from linkgame.errors import InputError

_ALWAYS_FITS = 50e6
_OWN_CGROUPS = Path("/proc/self/cgroup")
_CGROUP_ROOT = Path("/sys/fs/cgroup")
_CGROUP_V1 = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_")
_CGROUP_V2 = ("memory.max", "memory.current", "")
"""The files with the limit and the usage, and the prefix of the keys in memory.stat."""


def available_bytes() -> float:
    """The least that the machine, the process's own limits and its containers leave free."""
    import psutil

    machine = psutil.virtual_memory().available
    return float(max(0, min([machine, *_left_by_rlimits(), *_left_by_cgroups()])))


def fits(needed: float) -> bool:
    return needed <= _ALWAYS_FITS or needed <= available_bytes()


def require_memory(needed: float, work: str, way_out: str) -> None:
    if not fits(needed):
        raise InputError(
            f"{work} needs about {needed / 1e9:,.1f} GB of memory, "
            f"and {available_bytes() / 1e9:,.1f} GB are free. {way_out}"
        )


def _left_by_rlimits() -> Iterator[int]:
    """The limits that `ulimit -v` and `ulimit -d` set. Only Linux enforces them."""
    if sys.platform == "linux":
        import resource

        import psutil

        used = psutil.Process().memory_info()
        for kind, taken in ((resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit - taken


def _left_by_cgroups() -> Iterator[int]:
    """Docker and Slurm limit a control group, which may be ours or any above it."""
    lines = []
    with suppress(OSError):
        lines = _OWN_CGROUPS.read_text().splitlines()
    for _, controllers, path in (line.split(":", 2) for line in lines):
        if not controllers or "memory" in controllers.split(","):
            root, files = (
                (_CGROUP_ROOT / "memory", _CGROUP_V1) if controllers else (_CGROUP_ROOT, _CGROUP_V2)
            )
            group = Path(path.lstrip("/"))
            for folder in (group, *group.parents):
                with suppress(OSError, ValueError):  # no such file, or the limit is "max"
                    yield _left_in(root / folder, *files)


def _left_in(group: Path, limit_file: str, usage_file: str, prefix: str) -> int:
    limit, used = int((group / limit_file).read_text()), 0
    with suppress(OSError, ValueError):
        used = int((group / usage_file).read_text())
        counts = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
        # Cached files count as used, but the kernel drops them when memory is needed.
        used -= sum(int(counts.get(f"{prefix}{kind}_file", 0)) for kind in ("active", "inactive"))
    return limit - max(used, 0)
