"""Refusing what would not fit in memory, before it is allocated."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from netsway.base.messages import arg
from netsway.errors import TooLargeError

_SURELY_FREE = 16e6  # bytes; for less, asking the system would take longer than the work
_KIBIBYTE = 1024
_MEGABYTE = 1e6
_GIGABYTE = 1e9


class _GroupFiles(NamedTuple):
    """Where one version of Linux's control groups keeps its figures on memory."""

    controller: str
    limit: str
    usage: str
    cached: str  # an entry of memory.stat


_GROUP_FILES = (
    _GroupFiles("sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"),
    _GroupFiles(
        "sys/fs/cgroup/memory",
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        "total_inactive_file",
    ),
)

memory_limit: ContextVar[float | None] = ContextVar("memory", default=None)
"""In bytes, as `netsway.limits` sets it. None means whatever is free."""


def require_memory(what: str, size: float, advice: str) -> None:
    """Raise `TooLargeError` unless `size` bytes can be had. `advice` follows the word "Try"."""
    if size < _SURELY_FREE and memory_limit.get() is None:
        return
    limit = available_memory()
    if size > limit:
        raise TooLargeError(
            f"{what} would need about {_size_text(size)} of memory, and {_size_text(limit)} can be "
            f"had. Try {advice}, or lift the limit with {arg('memory', None)}."
        )


def available_memory() -> float:
    """The bytes that a job may take: the limit that was set, or else what is free."""
    limit = memory_limit.get()
    if limit is None:
        return free_memory()
    return limit


def _size_text(size: float) -> str:
    if size >= _GIGABYTE:
        return f"{size / _GIGABYTE:.3g} GB"
    return f"{max(size, 0) / _MEGABYTE:.3g} MB"


def free_memory(root: Path = Path("/")) -> float:
    """The least of what the machine, the address-space limit and the control groups allow.

    A bound that this system cannot tell is left out. Tests give a made-up `root` of the files.
    """
    bounds = [*_room_on_machine(root), *_room_in_address_space(root), *_room_in_groups(root)]
    return min(bounds, default=math.inf)


def _room_on_machine(root: Path) -> Iterator[float]:
    """Yield the machine's memory, and how much of it is free."""
    with suppress(AttributeError, OSError, ValueError):
        yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    try:
        yield _KIBIBYTE * _number_after("MemAvailable:", root / "proc/meminfo")
    except (OSError, ValueError):
        with suppress(ImportError):  # it is installed wherever the system is not Linux
            import psutil

            yield psutil.virtual_memory().available


def _room_in_address_space(root: Path) -> Iterator[float]:
    """Yield what `ulimit -v` still allows, if it is set."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        limit, _ = resource.getrlimit(resource.RLIMIT_AS)
        if limit != resource.RLIM_INFINITY:
            yield limit - _KIBIBYTE * _number_after("VmSize:", root / "proc/self/status")


def _room_in_groups(root: Path) -> Iterator[float]:
    """Yield what each control group, such as a container, still allows.

    Linux counts cached files as used, but gives them up on demand, so they count as free here.
    """
    for group in own_control_groups(root):
        for names in _GROUP_FILES:
            folder = root / names.controller / group
            with suppress(OSError, ValueError):  # no limit is written as "max"
                limit = float((folder / names.limit).read_text("utf-8"))
                usage = float((folder / names.usage).read_text("utf-8"))
                cached = _number_after(names.cached, folder / "memory.stat")
                yield limit - (usage - cached)


def _number_after(name: str, path: Path) -> float:
    words = path.read_text("utf-8").split()
    return float(words[words.index(name) + 1])


def own_control_groups(root: Path) -> set[str]:
    """This process's groups and their parents, as paths below a controller's folder."""
    paths = [Path("/")]
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text("utf-8").splitlines():
            path = Path(line.split(":", 2)[-1])  # as in "0::/user.slice/job"
            paths += [path, *path.parents]
    return {path.as_posix().lstrip("/") for path in paths}
