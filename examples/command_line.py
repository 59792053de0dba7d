"""What the papers' scripts share: a graph of your own, and a folder for the figures."""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx

import netsway as ns


def karate():
    """Zachary's karate club, with its members numbered from 1 as in the papers."""
    edges = [(u + 1, v + 1) for u, v in nx.karate_club_graph().edges]
    return ns.Graph(edges, directed=False, nodes=range(1, 35))


def read_command_line(description, default_graph, *, directed=False):
    """Return the graph to study, and a function that saves a figure under a name.

    `default_graph` is a function that makes the graph if the command line names no file.
    """
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("file", nargs="?", help="a graph to use in place of the default")
    parser.add_argument("--nodes", help="a table of its nodes, which may include isolated ones")
    parser.add_argument("--out", type=Path, default=Path("figures"), help="the folder (figures)")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)

    def save(ax, name):
        ax.figure.savefig(args.out / f"{name}.png", dpi=110)
        plt.close(ax.figure)

    if not args.file:
        return default_graph(), save
    return ns.read(args.file, directed=directed, nodes=args.nodes), save
