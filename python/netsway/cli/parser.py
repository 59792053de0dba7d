"""The parser of the whole command line: each command's own flags, and those that they share."""

import argparse
from collections.abc import Collection
from typing import Any

from netsway._version import __version__
from netsway.cli import pictures
from netsway.cli.command import Command, Parser
from netsway.cli.commands import COMMANDS
from netsway.cli.paths import GraphOutput, Input, Output
from netsway.cli.reading_flags import add_panel_flags, add_reading_flags
from netsway.results.export import FORMATS

_DESCRIPTION = """\
Who holds sway in a network, over whom, and through what.
An edge from A to B means that A influences B."""

_FIRST_STEPS = ("rank", "explain", "report")  # the commands with an example in `netsway --help`
_FILE_OPERANDS = {"none": "", "one": "FILE", "several": "FILE..."}
_OUTPUT_SETTINGS: dict[str, dict[str, Any]] = {
    "table": {"type": Output, "help": "write all as .csv, .tsv, .json, .xlsx, .md or .tex"},
    "graph": {"type": GraphOutput, "help": "the graph, as .graphml, .gexf or .csv"},
    "page": {
        "type": Output,
        "default": "report.html",
        "help": "the page (%(default)s); - is standard output",
    },
}


def build_parser(wanted: Collection[str] = COMMANDS) -> Parser:
    """Build the parser. Only the `wanted` commands get their flags, which saves time."""
    examples = [f"{name} {COMMANDS[name].examples[0]}" for name in _FIRST_STEPS]
    parser = Parser(prog="netsway", description=_DESCRIPTION, epilog=_epilog(examples))
    parser.add_argument("--version", action="version", version=f"netsway {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, command in COMMANDS.items():
        subparser = subparsers.add_parser(
            name,
            help=command.run.__doc__,
            description=command.run.__doc__,
            usage=_usage(command),
            epilog=_epilog([f"{name} {example}" for example in command.examples]),
        )
        subparser.set_defaults(command=command)
        if name in wanted:
            _add_flags(subparser, command)
    return parser


def _usage(command: Command) -> str:
    words = ["netsway", command.name, _FILE_OPERANDS[command.files], command.operands, "[options]"]
    return " ".join(filter(None, words))


def _epilog(examples: list[str]) -> str:
    lines = [f"  netsway {example}".rstrip() for example in examples]
    return "\n".join(["examples:", *lines])


def _add_flags(parser: Parser, command: Command) -> None:
    if command.files != "none":
        text = "an edge list, matrix or graph file; - is standard input"
        parser.add_argument("file", metavar="FILE", type=Input, help=text)
    if command.files == "several":
        parser.add_argument("more_files", nargs="*", type=Input, default=[], help=argparse.SUPPRESS)
    if command.panel != "never":
        add_panel_flags(parser)
    if command.add_flags is not None:
        command.add_flags(parser)
    if command.pictures:
        pictures.add_flags(parser, command.pictures)
    if command.reads_graph:
        add_reading_flags(parser)
    _add_output_flags(parser, command)
    if command.files != "none":
        _add_running_flags(parser, command)


def _add_output_flags(parser: Parser, command: Command) -> None:
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", metavar="FILE", **_OUTPUT_SETTINGS[command.output])
    if command.output == "table":
        add("--format", choices=("table", *FORMATS), help="of the output")
    if command.output != "page":
        text = "start a CSV file with the mark that Excel needs for accents (default on Windows)"
        add("--bom", action=argparse.BooleanOptionalAction, help=text)
    if command.has_top:
        add("--top", type=int, metavar="N", help="rows to show in the table")
    add("-q", "--quiet", action="store_true", help="no notes and no progress; warnings stay")


def _add_running_flags(parser: Parser, command: Command) -> None:
    add = parser.add_argument_group("running").add_argument
    add("--no-limit", action="store_true", help="never refuse work as too large")
    add("--threads", type=int, metavar="N", help="by default, all CPUs")
    if command.is_long_job:
        add("--scheduler", metavar="ADDRESS", help="of a Dask cluster to do the work")
        add("--checkpoint", metavar="FILE", type=Output, help="to save to and resume from")
