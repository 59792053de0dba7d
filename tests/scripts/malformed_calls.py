"""Calls every function of the core with bad arguments, and prints those that never ran."""

import inspect
import random
import re

import numpy as np

from netsway import _core
from netsway.graph import csr_of
from support import random_graph

random.seed(0)
N = 5


class Enough(Exception):
    pass


def enough(done):
    raise Enough


def array():
    size = random.choice([N] * 12 + [0, 1, N + 1, N * N])
    if random.random() < 0.8:
        return random.choice([np.arange(size), np.full(size, 0.5), np.ones(size)])
    return np.array(random.choices([0, 1, 3, -1, 0.5, 1e300, 2**31, 2**40, np.nan, np.inf], k=size))


def graph():
    good = csr_of(random_graph(N, 12, random.randrange(9), random.random() < 0.5))
    return random.choice(
        [good.with_weights(np.full(good.m, 0.5))] * 4
        + [
            good,
            _core.Csr([0], [], []),
            good.with_weights(np.full(good.m, random.choice([0, 1e308]))),
        ]
    )


def value(kind):
    name = kind.rpartition(".")[2]
    if random.random() < 0.01:
        return random.choice(
            [None, "x", object(), _core.Csr.__new__(_core.Csr), _core.Job.__new__(_core.Job)]
        )
    if name == "Csr":
        return graph()
    if name == "Ties":
        return _core.ties_of(N, np.ones(N * N))
    if name == "TiesDraft":
        return _core.draft_ties(N)
    if name == "Scenarios" and random.random() < 0.8:
        return _core.Scenarios([0, N], array(), array())
    if name == "ArrayLike":
        return array()
    if name == "bool":
        return random.random() < 0.5
    if name in ("bytes", "str"):
        return b"1,2,\xff\n" * 3 if name == "bytes" else ","
    if "Callable" in kind:
        return len
    if "Float" in kind:
        return random.choice([0.5, 1, 1e9, 0, -1, np.nan, np.inf])
    if "Int" in kind:
        return random.choice([0, 1, 2, 3, N, N, 2**32 - 1, 2**64 - 1])
    target = getattr(_core, name)
    return random.choice(list(target)) if hasattr(target, "__members__") else call(target)


def call(function):
    doc = (function.__init__ if inspect.isclass(function) else function).__doc__
    kinds = re.findall(r"(\w+): ([\w.]+(?: \| [\w.]+)?)", doc.partition(") ->")[0])
    return function(*(value(kind) for name, kind in kinds if name != "self"))


ran = set()
functions = [f for f in vars(_core).values() if inspect.isbuiltin(f)]
functions += [_core.Csr, _core.Scanner, _core.RowSums]
for turn, function in enumerate(functions * 2000):
    if turn > 150 * len(functions) and function in ran:  # good arguments are rare for some
        continue
    try:
        result = call(function)
        if isinstance(result, _core.Job):
            isa, last = random.choice(list(_core.Isa)), min(result.units, 40)
            result.pieces(
                random.randint(0, 1), last, random.choice([1, 3, 2**64 - 1]), 2, isa, enough
            )
            result.fold_into(np.zeros(random.choice([0, 3, 200])), 0, 2, 2, isa, enough)
        if isinstance(result, _core.Scanner):
            result.scan(value("bytes"), ".", ",")
            result.integers(value("Int"))
            result.texts(value("Int"), value("Int"))
        if isinstance(result, _core.RowSums):
            result.add(array(), array())
        ran.add(function)
    except (ValueError, TypeError, IndexError, RuntimeError, MemoryError, Enough):
        pass
print(*sorted(f.__name__ for f in set(functions) - ran))
