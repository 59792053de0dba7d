"""The flags that stand for the arguments of `read` and `read_panel`."""

import argparse
from typing import Any

from netsway.cli.command import Arguments, Parser, option, switch
from netsway.cli.conditions import combine_where, parse_where
from netsway.cli.paths import Input
from netsway.cli.values import (
    parse_assignment,
    parse_column,
    parse_delimiter,
    parse_group,
    parse_value,
    parse_weight_or_share,
    split_items,
)
from netsway.reading.options import EVERY

READING_FLAGS = {
    "recipe": option("FILE", "read as it says; other flags win over it", type=Input),
    "source": option(
        "COLUMN", "the column of those who sway, by name or from 0", type=parse_column
    ),
    "target": option("COLUMN", "the column of those who are swayed", type=parse_column),
    "weight": option("COLUMN", "the column or attribute of weights, or none", type=parse_column),
    "reverse": switch("turn every edge"),
    "undirected": switch("each edge counts both ways", dest="directed", action="store_false"),
    "directed": switch("treat the graph as directed, whatever the file says"),
    "nodes": option("FILE", "a table of nodes and their attributes", type=Input),
    "drop": option(
        "LABEL", "leave out a node, a pattern or a file's labels", type=Input, action="append"
    ),
    "where": option(
        "COLUMN=VALUE",
        "keep rows: year=2020, good=a,b, hs=10*, year=2015..2020, partner!=EU; := is literal",
        type=parse_where,
        action="append",
    ),
    "pool": option(
        "COLUMN", "adding up over it is meant; or all", type=split_items, action="extend"
    ),
    "reported_by": option("SIDE", "importer or exporter: take only its figures"),
    "countries": switch("keep only countries, and join --nodes by country"),
    "country_codes": option("LIST", "m49 confirms that numbers for countries are the UN's"),
    "min_weight": option(
        "X", "leave out lighter edges; 15%% is of the heaviest", type=parse_weight_or_share
    ),
    "missing": option(
        "RULE",
        "skip or one for blank weights; or a code for blank",
        type=split_items,
        action="extend",
    ),
    "fill": option(
        "NAME=VALUE", "for nodes that lack an attribute", type=parse_assignment, action="append"
    ),
    "production": option(
        "ATTRIBUTE", "what each node makes itself, or implied by the flows", type=str
    ),
    "merge": option(
        "GROUPS",
        "make one node of EU27, of NAME=A,B, or by an attribute or file",
        type=parse_group,
        action="append",
    ),
    "parallel": option("RULE", "how repeated edges combine: sum, min, max, or any for chances"),
    "opposite": option("RULE", "how the two directions combine if undirected: max, sum or min"),
    "negative": option("RULE", "error, or drop to leave out negative weights"),
    "input_format": option("NAME", "edges, matrix, adjacency, or a file format"),
    "sheet": option("NAME", "of a workbook, or one of a file's networks", type=parse_column),
    "cells": option("RANGE", "the part of a sheet, such as C6:BU78", type=str),
    "member": option("NAME", "the file to read in an archive", type=str),
    "encoding": option("NAME", "such as utf-8 or cp1252", type=str),
    "delimiter": option("MARK", "between cells: a character, tab or space", type=parse_delimiter),
    "decimal": option("MARK", "the decimal mark: . or ,", type=str),
    "header": switch("the first row names the columns"),
    "no_header": switch("the first row is an edge", dest="header", action="store_false"),
}


def add_reading_flags(parser: Parser) -> None:
    group = parser.add_group("reading", READING_FLAGS)
    group.add_argument("--label", metavar="ATTRIBUTE", help="call the nodes by this")


def reading_options(args: Arguments) -> dict[str, Any]:
    """The arguments of `read`."""
    options = args.given(*READING_FLAGS)
    options["format"] = options.pop("input_format", None)
    if "where" in options:
        options["where"] = combine_where(options["where"])
    if "fill" in options:
        options["fill"] = dict(options["fill"])
    if "production" in options:
        # Beside a node table, `--production 2021` names its column for that year.
        is_year_column = "nodes" in options and options["production"].isdigit()
        if not is_year_column:
            options["production"] = parse_value(options["production"])
    return options


def add_panel_flags(parser: Parser) -> None:
    parser.add_argument(
        "--by",
        nargs="?",
        action="append",
        type=parse_column,
        default=argparse.SUPPRESS,
        metavar="COLUMN",
        help="a graph for each value of a column, or sheet, file or relation; may be repeated",
    )
    parser.add_argument(
        "--every",
        choices=EVERY,
        default=argparse.SUPPRESS,
        help="a graph for each of these, adding up finer periods",
    )


def panel_options(args: Arguments) -> dict[str, Any]:
    """The arguments that `read_panel` adds. A bare `--by` leaves the choice to the reader."""
    options = args.given("every")
    names = [name for name in args.get("by", ()) if name is not None]
    if names:
        options["by"] = list(dict.fromkeys(names))
    return options
