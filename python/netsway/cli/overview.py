"""The commands that describe. Each one's docstring is its help."""

import os
import shlex
import sys
from typing import Any

import numpy as np

from netsway.arrays import components, degrees
from netsway.cli.session import Session
from netsway.errors import InputError, listed
from netsway.files import replacing
from netsway.measures import registry
from netsway.measures.lric.paths import lric
from netsway.results.display import Grid
from netsway.results.export import FORMATS


def info(session: Session) -> None:
    """Say what a file holds, and how it was read."""
    graph = session.graph
    csr, both = graph._csr, graph._both_ways()
    sizes = np.bincount(components(both))
    facts: dict[str, Any] = {
        "nodes": len(graph),
        "edges": graph.edge_count,
        "directed": "yes" if graph.directed else "no",
        "isolated nodes": int((degrees(both) == 0).sum()),
        "components": len(sizes),
        "largest component": int(sizes.max(initial=0)),
        "first nodes": listed(graph.nodes, 5),
    }
    if csr.m:
        facts |= {
            "least weight": float(csr.weights.min()),
            "greatest weight": float(csr.weights.max()),
            "total weight": float(csr.weights.sum()) / (1 if graph.directed else 2),
        }
    if graph._attributes:
        facts["node attributes"] = listed(graph._attributes)
    params = {"file": session.args.file, "notes": graph.notes}
    session.emit(lambda: Grid(["fact", "value"], list(facts.items())), params)


def measures(session: Session) -> None:
    """List the measures, and the question that each answers."""
    rows = [(name, measure.question) for name, measure in registry.MEASURES.items()]
    session.emit(lambda: Grid(["measure", "question"], rows), {})


def report(session: Session) -> None:
    """Write a page that ranks, explains and pictures the network."""
    from netsway.report.page import render

    args = session.args
    if (args.output or "").lower().rpartition(".")[2] in (*FORMATS, "pdf", "docx", "png"):
        raise InputError(f"A report is a web page; end the name {args.output} in .html instead.")
    graph, options = session.graph, session.options(lric) | session.running(lric)
    title = "this network" if args.file == "-" else os.path.basename(args.file)
    command = shlex.join(["netsway", *session.words])
    page = render(graph, options, title=title, notes=session.said, command=command)
    content = page.encode(errors="replace")
    if args.output == "-":
        sys.stdout.buffer.write(content)
        return
    path = args.output or "report.html"
    with replacing(path) as stream:
        stream.write(content)
    session.note(f"Wrote {path}.")
