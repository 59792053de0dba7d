"""The commands and their flags."""

import argparse
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NoReturn

from netsway._version import __version__
from netsway.cli import commands, explain, flags
from netsway.cli.session import Session
from netsway.errors import InputError, suggestion
from netsway.measures import registry
from netsway.measures.lric.paths import lric
from netsway.results.export import FORMATS

_MODELS = ("ic", "sir", "lt")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(
            allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **kwargs
        )

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        namespace, unknown = super().parse_known_args(args, namespace)
        if unknown:
            hint = suggestion(unknown[0].partition("=")[0], self._option_string_actions)
            self.error(f"{unknown[0]!r} is not an option here.{hint}")
        return namespace, unknown

    def error(self, message: str) -> NoReturn:
        if wrong := re.search(r"invalid choice: '(.*?)' \(choose from (.*)\)", message):
            message += "." + suggestion(wrong[1], re.findall(r"\w+", wrong[2]))
        raise InputError(f"{message}{'' if message[-1] in '.?' else '.'} See {self.prog} --help.")


def _add(
    parser: _Parser,
    title: str,
    table: Mapping[str, dict[str, Any]],
    names: Iterable[str] | None = None,
) -> Any:
    group = parser.add_argument_group(title)
    for name in table if names is None else names:
        group.add_argument(
            flags.flag(name), *flags.ALIASES.get(name, ()), default=argparse.SUPPRESS, **table[name]
        )
    return group


def _measure_flags(parser: _Parser, *functions: Callable[..., Any]) -> None:
    taken = {name for function in functions for name in registry.accepted(function, flags.MEASURE)}
    _add(parser, "measure", flags.MEASURE, [name for name in flags.MEASURE if name in taken])


def _epidemic_flags(parser: _Parser, model_flag: str, *names: str) -> None:
    group = _add(
        parser,
        "epidemic",
        flags.EPIDEMIC | flags.MEASURE,
        ("probability", "recovery", *names, "rng"),
    )
    group.add_argument(model_flag, dest="model", type=str.lower, choices=_MODELS, help="the model")


def _shared_flags(parser: _Parser, name: str) -> None:
    if name != "measures":
        _add(parser, "reading", flags.READING).add_argument(
            "--label", metavar="ATTRIBUTE", help="call the nodes by this attribute"
        )
    group = parser.add_argument_group("output")
    if name == "report":
        group.add_argument(
            "-o", "--output", metavar="FILE", help="the page (report.html); - is standard output"
        )
    else:
        group.add_argument(
            "-o", "--output", metavar="FILE", help="write all of it as .csv, .tsv, .json or .xlsx"
        )
        group.add_argument("--format", choices=("table", *FORMATS), help="of the output")
    if name not in ("info", "measures", "report", "matrix"):
        group.add_argument("--top", type=int, metavar="N", help="rows to show in the table")
    group.add_argument(
        "-q", "--quiet", action="store_true", help="no notes and no progress; warnings stay"
    )
    if name != "measures":
        group = parser.add_argument_group("running")
        group.add_argument("--no-limit", action="store_true", help="never refuse work as too large")
        group.add_argument("--threads", type=int, metavar="N", help="by default, all CPUs")
    if name in ("rank", "matrix", "communities", "simulate", "sweep"):
        group.add_argument(
            "--scheduler", metavar="ADDRESS", help="of a Dask cluster to do the work"
        )
        group.add_argument("--checkpoint", metavar="FILE", help="to save to and resume from")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="netsway",
        description=(
            "Who holds sway in a network, over whom, and through what.\nAn edge from A to B "
            "means that A influences B."
        ),
        epilog=(
            "examples:\n  netsway rank trade.csv\n  netsway explain trade.csv China Japan\n  "
            "netsway report trade.csv -o report.html"
        ),
    )
    parser.add_argument("--version", action="version", version=f"netsway {__version__}")
    choices = parser.add_subparsers(
        title="commands", dest="command", metavar="COMMAND", required=True
    )

    def command(run: Callable[[Session], None], *examples: str) -> _Parser:
        summary = (run.__doc__ or "").splitlines()[0:1] or [""]
        lines = "".join(f"\n  netsway {run.__name__} {example}".rstrip() for example in examples)
        file = "" if run is commands.measures else " FILE"
        sub = choices.add_parser(
            run.__name__,
            help=summary[0],
            description=summary[0],
            epilog=f"examples:{lines}",
            usage=f"netsway {run.__name__}{file}{' A [B]' * (run is explain.explain)} [options]",
        )
        if file:
            sub.add_argument(
                "file",
                metavar="FILE",
                help="an edge list, matrix or graph file; - is standard input",
            )
        sub.set_defaults(run=run)
        return sub

    scorers = [measure.function for measure in registry.MEASURES.values()]
    several: dict[str, Any] = {"action": "append", "metavar": "NAME", "dest": "measures"}
    command(commands.info, "trade.xlsx", "friends.txt --undirected")

    sub = command(
        commands.rank,
        "trade.csv",
        "trade.csv -m lric -m pagerank --quota 0.25 -o ranks.xlsx",
        "loans.csv --nodes banks.csv --size assets --threshold capital",
    )
    sub.add_argument(
        "-m", "--measure", **several, help="may be repeated; see netsway measures (lric)"
    )
    _measure_flags(sub, *scorers)

    sub = command(
        commands.matrix,
        "trade.csv -o influence.csv",
        "friends.txt -m spreading --time 3 -o reach.xlsx",
    )
    sub.add_argument(
        "-m",
        "--measure",
        default="lric",
        metavar="NAME",
        help="lric, sric, lric_sim, direct or spreading (lric)",
    )
    _measure_flags(sub, *commands.MATRICES.values())

    sub = command(explain.explain, "trade.csv China Japan", "trade.csv China")
    sub.add_argument("a", metavar="A", help="the node that sways")
    sub.add_argument("b", metavar="B", nargs="?", help="the node that is swayed")
    _add(sub, "measure", flags.MEASURE, ("quota", "threshold", "max_group", "method", "max_length"))

    sub = command(
        commands.communities, "friends.txt --undirected", "trade.csv -m lric -o sides.csv"
    )
    sub.add_argument(
        "-m",
        "--measure",
        default="spreading",
        metavar="NAME",
        help="the influence to divide by, as in matrix (spreading)",
    )
    sub.add_argument("--restarts", type=int, default=1000, metavar="N", help="of the search (1000)")
    _measure_flags(sub, *commands.MATRICES.values())

    sub = command(
        commands.simulate,
        "friends.txt --undirected --seeds Ann Bob -p 0.05",
        "friends.txt --model sir --recovery 0.5",
    )
    sub.add_argument(
        "--seeds",
        nargs="+",
        action="extend",
        metavar="NODE",
        help="where it starts; by default, each node in turn",
    )
    _epidemic_flags(sub, "--model", "runs")

    sub = command(commands.seeds, "friends.txt --undirected -k 5 -p 0.05")
    sub.add_argument("-k", type=int, metavar="N", help="how many (10)")
    _epidemic_flags(sub, "--model", "epsilon")

    sub = command(
        commands.compare,
        "trade.csv -m lric -m sric -m out_strength",
        "friends.txt --undirected --against sir -p 0.05",
    )
    sub.add_argument(
        "-m", "--measure", **several, help="may be repeated; by default, all that suit the graph"
    )
    sub.add_argument(
        "-k", type=int, default=10, metavar="N", help="the size of the top that is compared (10)"
    )
    _epidemic_flags(sub, "--against", "runs")

    sub = command(
        commands.sweep,
        "trade.csv --parameter quota --values 0.25 0.5 0.75",
        "friends.txt -m spreading_centrality --parameter time --values 1 3 5",
    )
    sub.add_argument(
        "-m", "--measure", default="lric", metavar="NAME", help="see netsway measures (lric)"
    )
    sub.add_argument(
        "--parameter", required=True, metavar="NAME", help="such as quota, time or theta"
    )
    sub.add_argument("--values", required=True, nargs="+", metavar="X", help="its values")
    _measure_flags(sub, *scorers)

    _measure_flags(command(commands.report, "trade.csv -o report.html"), lric)
    command(commands.measures, "")
    for name, sub in choices.choices.items():
        _shared_flags(sub, name)
    return parser
