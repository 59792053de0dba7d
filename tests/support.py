"""Graphs, data and comparisons that the tests share."""

import io
import json
import os
import random
import re
import subprocess
import sys
import warnings
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

import netsway as ns

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("NETSWAY_DATA", ROOT.parent / "shared" / "data"))


linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's limits or /proc")
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs fork or POSIX signals")
windows_only = pytest.mark.skipif(os.name != "nt", reason="only Windows behaves so")
formula_only = pytest.mark.filterwarnings("ignore:.*(may be an artefact|Every \\w+ is 0)")
"""For tests of the arithmetic on arbitrary graphs, whose results need not be sensible."""


def published(name):
    return json.loads((ROOT / "tests" / "published" / f"{name}.json").read_text("utf-8"))


def data(name):
    if not (DATA / name).exists():
        pytest.skip(f"the third-party file {name} is absent; NETSWAY_DATA names its folder")
    return DATA / name


def numbered(edges, directed=False):
    """A paper's graph, whose nodes are 1 to n."""
    return ns.Graph(
        edges, directed=directed, nodes=range(1, max(max(edge[:2]) for edge in edges) + 1)
    )


def example2():
    return numbered(published("lric")["edges"], directed=True)


def karate():
    import networkx as nx

    return numbered([(u + 1, v + 1) for u, v in nx.karate_club_graph().edges])


def random_graph(n, m, seed=0, directed=True, weights=lambda rng, m: rng.lognormal(0, 1, m)):
    rng = np.random.default_rng(seed)
    tails = rng.integers(n, size=m)
    heads = (tails + rng.integers(1, n, size=m)) % n
    edges = zip(tails.tolist(), heads.tolist(), weights(rng, m).tolist(), strict=True)
    summed = ns.Graph(edges, nodes=range(n), directed=directed, opposite="sum")
    return ns.Graph(summed.to_scipy(), directed=directed)  # as if no edge had been repeated


def into(weights):
    """Nodes 0, 1, ... with these edges into "t"."""
    return ns.Graph([(i, "t", w) for i, w in enumerate(weights)], nodes=range(len(weights)))


@st.composite
def graphs(draw, most=7, weights=(1, 1, 2, 3, 5, 8, 13), directed=None):
    """Small graphs with ties and isolated nodes, as (Graph, its matrix as lists)."""
    n = draw(st.integers(1, most))
    directed = draw(st.booleans()) if directed is None else directed
    choices = [0] * draw(st.sampled_from([1, len(weights), 3 * len(weights)])) + list(weights)
    rng = random.Random(draw(st.integers(0, 2**32)))
    w = [[rng.choice(choices) * (i != j) for j in range(n)] for i in range(n)]
    if not directed:
        w = [[w[min(i, j)][max(i, j)] for j in range(n)] for i in range(n)]
    return ns.Graph(np.array(w, float), directed=directed), w


def close(actual, expected, rtol=1e-12, atol=0.0):
    actual = actual.to_numpy() if hasattr(actual, "to_numpy") else actual
    np.testing.assert_allclose(actual, np.array(expected, float), rtol=rtol, atol=atol)


def python(code, *args, timeout=600, **options):
    """Runs code in a new interpreter that can import this module."""
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "tests"), **options.pop("env", {})}
    return subprocess.run(
        [sys.executable, "-c", code, *map(str, args)],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=timeout,
        env=environment,
        **options,
    )


def edges_of(graph):
    return {(u, v): w for u, v, w in graph.to_networkx().edges(data="weight")}


def read(content, **options):
    return ns.read(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


@contextmanager
def warnings_said():
    """Yields a list that holds the texts of the warnings once the block has ended."""
    texts = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ns.InputWarning)
        yield texts
    texts += [str(warning.message) for warning in caught]


@contextmanager
def says(*patterns):
    """The block must give one warning for each pattern, and no other."""
    with warnings_said() as texts:
        yield
    assert len(texts) == len(patterns), texts
    for pattern in patterns:
        assert any(re.search(pattern, text) for text in texts), (pattern, texts)
