"""Refusing what would not fit in memory, before it is allocated."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path

from netsway.base.messages import arg
from netsway.errors import TooLargeError

_SURELY_FREE = 16e6  # bytes

memory_limit: ContextVar[float | None] = ContextVar("memory", default=None)
"""In bytes, as `netsway.limits` sets it. None means whatever is free."""


def require_memory(what: str, size: float, advice: str) -> None:
    limit = memory_limit.get()
    if limit is None:
        limit = math.inf if size < _SURELY_FREE else free_memory()
    if size > limit:
        raise TooLargeError(
            f"{what} would need about {_bytes(size)} of memory, and {_bytes(limit)} can be had. "
            f"Try {advice}, or lift the limit with {arg('memory', None)}."
        )


def available_memory() -> float:
    """For a job that can trade memory for time."""
    limit = memory_limit.get()
    return free_memory() if limit is None else limit


def _bytes(size: float) -> str:
    return f"{size / 1e9:.3g} GB" if size >= 1e9 else f"{max(size, 0) / 1e6:.3g} MB"


def _field(path: Path, name: str) -> float:
    """The number after `name` in a file of such lines, or the file's first word."""
    words = path.read_text("utf-8").split()
    return float(words[words.index(name) + 1] if name else words[0])


def free_memory(root: Path = Path("/")) -> float:
    """The least of what the machine, the control groups and the address-space limit allow."""
    bounds = [math.inf]
    with suppress(AttributeError, OSError, ValueError):
        bounds.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    try:
        bounds.append(1024 * _field(root / "proc/meminfo", "MemAvailable:"))
    except (OSError, ValueError):
        with suppress(ImportError):  # it is installed wherever the system is not Linux
            import psutil

            bounds.append(psutil.virtual_memory().available)
    with suppress(ImportError, OSError, ValueError):
        import resource

        if (most := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            bounds.append(most - 1024 * _field(root / "proc/self/status", "VmSize:"))
    for folder, limit, usage, cache in _control_groups(root):
        with suppress(OSError, ValueError):
            used = _field(folder / usage, "") - _field(folder / "memory.stat", cache)
            bounds.append(_field(folder / limit, "") - used)
    return min(bounds)


def own_control_groups(root: Path) -> set[str]:
    """This process's groups and their parents, as paths below a controller's folder."""
    own = ["/"]
    with suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text("utf-8").splitlines()
        own += [line.split(":", 2)[-1] for line in lines]
    return {str(part).lstrip("/") for path in own for part in (Path(path), *Path(path).parents)}


def _control_groups(root: Path) -> Iterator[tuple[Path, str, str, str]]:
    """Each group's folder with the names of its files, in versions 2 and 1."""
    for name in own_control_groups(root):
        yield root / "sys/fs/cgroup" / name, "memory.max", "memory.current", "inactive_file"
        yield (
            root / "sys/fs/cgroup/memory" / name,
            "memory.limit_in_bytes",
            "memory.usage_in_bytes",
            "total_inactive_file",
        )
