"""The commands and their flags."""

import argparse
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NoReturn

from netsway._version import __version__
from netsway.base.messages import suggestion
from netsway.cli import (
    amounts,
    epidemics,
    explain,
    flags,
    games,
    info,
    matrices,
    overview,
    panels,
    pictures,
    rankings,
    screen,
    shocks,
)
from netsway.cli.paths import GraphOutput, Input, Output
from netsway.cli.session import Session
from netsway.comparison.compare import LEADS
from netsway.errors import InputError
from netsway.measures import registry
from netsway.reading.options import EVERY
from netsway.results.export import FORMATS
from netsway.screening.rules import RULES

_DESCRIPTION = """\
Who holds sway in a network, over whom, and through what.
An edge from A to B means that A influences B."""

_EXAMPLES = {
    "info": ["trade.xlsx", "friends.txt --undirected", "trade.csv --save-recipe trade.toml"],
    "rank": [
        "trade.csv",
        "trade.csv --countries --production implied --over EU27 --ranges",
        "trade.csv -m lric -m pagerank --quota 0.25 -o ranks.xlsx",
        "loans.csv --nodes banks.csv --size assets --threshold capital",
        "trade.csv --where good=wheat --by year --countries",
    ],
    "matrix": ["trade.csv -o influence.csv", "friends.txt -m spreading --time 3 -o reach.xlsx"],
    "explain": ["trade.csv China Japan", "trade.csv China"],
    "communities": ["friends.txt --undirected", "trade.csv -m lric -o sides.csv"],
    "simulate": [
        "friends.txt --undirected --seeds Ann Bob -p 0.05",
        "friends.txt --model sir --recovery 0.5",
    ],
    "seeds": ["friends.txt --undirected -k 5 -p 0.05"],
    "blockers": ["contacts.txt --undirected -k 8 -p 0.005 --per-weight"],
    "dismantle": ["friends.txt --by search --by degree --plot curves.pdf"],
    "compare": [
        "trade.csv -m lric -m sric -m out_strength",
        "friends.txt --undirected --against sir -p 0.05",
        "friends.txt --undirected --against sir --multiples 0.5 1 2 --scores mine.csv --plot "
        "tau.pdf",
    ],
    "sweep": [
        "trade.csv --parameter quota --values 0.25 0.5 0.75",
        "friends.txt -m spreading_centrality --parameter time --values 1 3 5",
        "friends.txt -m dkin --parameter alpha,beta,gamma --values 0.3,0.4,0.3 0.6,0.2,0.2",
        "friends.txt -m mba --parameter theta --values 0.2 0.6 2 --against sir",
    ],
    "cascade": ["trade.csv --seeds China --quota 0.25"],
    "myerson-value": ["links.csv --worth pairs", "links.csv --worth groups.csv"],
    "stress": [
        "loans.csv --nodes banks.csv --capital capital --fail A B",
        "loans.csv --nodes banks.csv --capital capital --shocks shocks.csv --plot loss.png",
    ],
    "shortfall": [
        "trade.csv --production implied --cut Russia",
        "trade.csv --production implied --cut-edge Russia EU27 --share 50%",
    ],
    "origins": [
        "trade.csv Italy --production implied",
        "trade.csv --production implied -o all.csv",
    ],
    "screen": [
        "BACI_HS22_V202601.zip EU27 -o goods.xlsx",
        "trade.csv Japan --by year --by good --rule geodep",
        "trade.csv China --by good --direction out",
    ],
    "clearing": ["loans.csv --nodes banks.csv --assets cash --alpha 0.9"],
    "reconstruct": ["totals.csv --claims lent --debts borrowed -o loans.csv"],
    "what-if": ["trade.csv --without China", "trade.csv -m pagerank --scale China Japan 0.5"],
    "distance": ["trade.csv --by year", "before.csv after.csv"],
    "changes": ["trade.csv --by year --where good=wheat --plot ranks.png", "claims-*.csv"],
    "convert": ["trade.xlsx --countries -m lric -o trade.gexf"],
    "report": ["trade.csv -o report.html", "trade.csv --by year --title Wheat --unit tonnes"],
    "measures": [""],
}
_OUTLINES: dict[str, Any] = {"type": Input, "metavar": "FILE", "help": "GeoJSON, for the map"}
_OUTPUT = {"type": Output, "help": "write all as .csv, .tsv, .json, .xlsx, .md or .tex"}
_OWN_OUTPUTS: dict[str, dict[str, Any]] = {
    "report": {
        "type": Output,
        "default": "report.html",
        "help": "the page (report.html); - is standard output",
    },
    "convert": {"type": GraphOutput, "help": "the graph, as .graphml, .gexf or .csv"},
}


class _Once(argparse.Action):
    """For a flag that other commands let one repeat. The last value holds, but not in silence."""

    earlier: str | None = None

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        if self.earlier not in (None, value):
            text = f"{parser.prog} takes one {flag}, so {self.earlier} is left out."
            namespace.doubts = [*getattr(namespace, "doubts", ()), text]
        self.earlier = value
        setattr(namespace, self.dest, value)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **kwargs: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=formatter, **kwargs)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        namespace, unknown = super().parse_known_args(args, namespace)
        # Before Python 3.12, an optional operand is missed if a flag stands before it.
        for action in self._get_positional_actions():
            is_free = action.nargs == "?" and getattr(namespace, action.dest) is None
            if is_free and unknown and not unknown[0].startswith("-"):
                setattr(namespace, action.dest, unknown.pop(0))
        if unknown and not unknown[0].startswith("-"):
            self.error(
                f"{unknown[0]!r} is one word too many. Put quotes around a name with spaces."
            )
        if unknown:
            hint = suggestion(unknown[0].partition("=")[0], self._option_string_actions)
            self.error(f"{unknown[0]!r} is not an option here.{hint}")
        return namespace, unknown

    def error(self, message: str) -> NoReturn:
        if wrong := re.search(r"invalid choice: '(.*?)' \(choose from (.*)\)", message):
            message += "." + suggestion(wrong[1], re.findall(r"\w+", wrong[2]))
        raise InputError(f"{message}{'' if message[-1] in '.?' else '.'} See {self.prog} --help.")

    def add_flags(self, title: str, table: Mapping[str, Any], names: Iterable[str]) -> Any:
        """Those not given stay out of the namespace, so that the library's defaults hold."""
        group = self.add_argument_group(title)
        for name in names:
            wanted = (flags.flag(name), *flags.ALIASES.get(name, ()))
            # Measures and epidemics both have --rng and --infection. The first to ask gets them.
            if spellings := [x for x in wanted if x not in self._option_string_actions]:
                group.add_argument(*spellings, default=argparse.SUPPRESS, **table[name])
        return group

    def add_measure(self, text: str, default: str | None = None) -> None:
        """Without a default it may be repeated."""
        how: Any = {"default": default} if default else {"dest": "measures"}
        action: Any = _Once if default else "append"
        self.add_argument("-m", "--measure", action=action, metavar="NAME", help=text, **how)

    def add_measure_flags(self, *functions: Callable[..., Any]) -> None:
        taken = {name for f in functions for name in registry.supported_arguments(f, flags.MEASURE)}
        self.add_flags("measure", flags.MEASURE, (name for name in flags.MEASURE if name in taken))

    def add_epidemic_flags(self, model_flag: str, *own: str) -> None:
        names = ("probability", "recovery", "weights", "per_weight", *own, "rng")
        table = flags.EPIDEMIC | {"rng": flags.MEASURE["rng"]}
        add = self.add_flags("epidemic", table, names).add_argument
        text = "ic, sir or lt" + "; may be repeated" * (model_flag == "--against")
        add(model_flag, dest="model", type=str.lower, action="append", metavar="MODEL", help=text)
        if model_flag == "--against":
            add(
                "--multiples",
                type=float,
                nargs="+",
                metavar="X",
                help="rates, in multiples of the epidemic threshold",
            )

    def add_picture_flags(self, kinds: tuple[str, ...]) -> None:
        group, unset = self.add_argument_group("picture"), argparse.SUPPRESS
        group.add_argument(
            "--plot", metavar="FILE", type=Output, help="draw the result, as .png, .svg or .pdf"
        )
        add = partial(group.add_argument, default=unset)
        add("--kind", choices=kinds, help="of picture")
        if "world" in kinds:
            add("--outlines", **_OUTLINES)
        if "network" in kinds:
            add(
                "--positions",
                nargs=2,
                metavar=("X", "Y"),
                help="two attributes that place the nodes",
            )
            add("--shapes", metavar="ATTRIBUTE", help="that chooses the nodes' shapes")
            add("--edge-labels", action="store_true", help="write the weights on the edges")
            add("--names", type=int, metavar="N", help="how many nodes to name")

    def add_shared_flags(self, command: str) -> None:
        if command in pictures.KINDS:
            self.add_picture_flags(pictures.KINDS[command])
        if command not in ("measures", "reconstruct"):
            reading = self.add_flags("reading", flags.READING, flags.READING)
            reading.add_argument("--label", metavar="ATTRIBUTE", help="call the nodes by this")
        add = self.add_argument_group("output").add_argument
        add("-o", "--output", metavar="FILE", **_OWN_OUTPUTS.get(command, _OUTPUT))
        if command not in _OWN_OUTPUTS:
            add("--format", choices=("table", *FORMATS), help="of the output")
        if command != "report":
            text = "start a CSV file with the mark that Excel needs for accents (on Windows, yes)"
            add("--bom", action=argparse.BooleanOptionalAction, help=text)
        if command not in ("info", "measures", "report", "matrix", "convert"):
            add("--top", type=int, metavar="N", help="rows to show in the table")
        add("-q", "--quiet", action="store_true", help="no notes and no progress; warnings stay")
        if command == "measures":
            return
        add = self.add_argument_group("running").add_argument
        add("--no-limit", action="store_true", help="never refuse work as too large")
        add("--threads", type=int, metavar="N", help="by default, all CPUs")
        if command in ("rank", "matrix", "communities", "simulate", "sweep", "changes", "screen"):
            add("--scheduler", metavar="ADDRESS", help="of a Dask cluster to do the work")
            add("--checkpoint", metavar="FILE", type=Output, help="to save to and resume from")


def _examples(*commands: str, most: int | None = None) -> str:
    lines = (f"  netsway {name} {rest}" for name in commands for rest in _EXAMPLES[name][:most])
    return "\n".join(["examples:", *map(str.rstrip, lines)])


def _add_command(choices: Any, run: Callable[[Session], None], operands: str = " FILE") -> _Parser:
    name, summary = run.__name__.replace("_", "-"), run.__doc__
    usage, epilog = f"netsway {name}{operands} [options]", _examples(name)
    sub: _Parser = choices.add_parser(
        name, help=summary, description=summary, usage=usage, epilog=epilog
    )
    if operands:
        text = "an edge list, matrix or graph file; - is standard input"
        sub.add_argument("file", metavar="FILE", type=Input, help=text)
    if operands.endswith("FILE..."):
        sub.add_argument("more_files", nargs="*", type=Input, default=[], help=argparse.SUPPRESS)
        _add_panel_flags(sub)
    sub.set_defaults(run=run)
    return sub


def _add_panel_flags(sub: _Parser) -> None:
    add = partial(sub.add_argument, default=argparse.SUPPRESS)
    text = "a graph for each value of a column, or sheet, file or relation; may be repeated"
    add("--by", nargs="?", action="append", type=flags.column, metavar="COLUMN", help=text)
    add("--every", choices=EVERY, help="a graph for each of these, adding up finer periods")
    sub.set_defaults(takes_panel=True)


def _add_screening_flags(sub: _Parser) -> None:
    add = partial(sub.add_argument, default=argparse.SUPPRESS)
    add("--rule", choices=tuple(RULES), help="that flags a good (commission)")
    add("--goods", type=Input, metavar="FILE", help="a table of the goods' codes and names")


def _add_shock_flags(sub: _Parser, what: str) -> None:
    text = f'it loses all its {what}; or a pattern such as "DE*"'
    sub.add_argument("--fail", nargs="+", action="extend", metavar="NODE", help=text)
    text = f"a table of nodes and the shares of their {what} lost"
    sub.add_argument("--shocks", metavar="FILE", type=Input, help=text)
    text = "that every other node loses"
    sub.add_argument("--shock-all", type=flags.value, metavar="SHARE", help=text)


def _add_amount_commands(choices: Any) -> None:
    sub = _add_command(choices, amounts.shortfall)
    sub.add_argument("--cut", nargs="+", action="extend", metavar="NODE", help="it stops sending")
    text = "A stops sending to B; either may be a bloc"
    sub.add_argument("--cut-edge", nargs=2, action="append", metavar=("A", "B"), help=text)
    text = "that is withheld (all)"
    sub.add_argument("--share", type=flags.value, default=1.0, metavar="SHARE", help=text)

    sub = _add_command(choices, amounts.origins, " FILE [NODE]")
    sub.add_argument("node", metavar="NODE", nargs="?", help="or a bloc; by default, all nodes")

    sub = _add_command(choices, screen.screen, " FILE NODE...")
    sub.add_argument("node", metavar="NODE", nargs="+", help="a country, several, or EU27")
    _add_panel_flags(sub)
    _add_screening_flags(sub)
    direction = flags.MEASURE["direction"] | {"help": "out for the sway of an exporter (in)"}
    sub.add_flags("measure", flags.MEASURE | {"direction": direction}, ("direction", "quota"))


def _add_shock_commands(choices: Any) -> None:
    optional: dict[str, Any] = {"default": argparse.SUPPRESS}
    sub = _add_command(choices, shocks.stress)
    _add_shock_flags(sub, "capital")
    sub.add_argument(
        "--model", metavar="NAME", help="debtrank, debtrank_once or cascade (debtrank)", **optional
    )
    size = {
        "size": flags.MEASURE["size"] | {"help": "how much each node's loss counts (its capital)"}
    }
    sub.add_flags("measure", flags.MEASURE | size, ("capital", "recovery", "size", "tolerance"))

    sub = _add_command(choices, shocks.clearing)
    _add_shock_flags(sub, "outside assets")
    sub.add_argument(
        "--assets", required=True, metavar="ATTRIBUTE", help="held outside the network"
    )
    sub.add_argument("--liabilities", metavar="ATTRIBUTE", help="owed outside it (0)", **optional)
    for name, what in (("--alpha", "assets"), ("--beta", "receipts")):
        sub.add_argument(
            name,
            type=flags.value,
            metavar="SHARE",
            help=f"of its {what} that a default leaves (1)",
            **optional,
        )

    sub = _add_command(choices, shocks.reconstruct)
    sub.add_argument(
        "--claims", default="claims", metavar="COLUMN", help="what each node is owed (claims)"
    )
    sub.add_argument(
        "--debts", default="debts", metavar="COLUMN", help="what each node owes (debts)"
    )
    sub.add_flags("reading", flags.READING, ["decimal"])


def build_parser() -> argparse.ArgumentParser:
    epilog = _examples("rank", "explain", "report", most=1)
    parser = _Parser(prog="netsway", description=_DESCRIPTION, epilog=epilog)
    parser.add_argument("--version", action="version", version=f"netsway {__version__}")
    choices = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    scorers = [measure.function for measure in registry.MEASURES.values()]

    sub = _add_command(choices, info.info, " FILE...")
    text = "write every decision of the reading as TOML, for --recipe"
    sub.add_argument("--save-recipe", metavar="FILE", type=Output, help=text)

    sub = _add_command(choices, rankings.rank, " FILE...")
    sub.add_measure("may be repeated; see netsway measures (lric)")
    text = "the most that vote_rank elects"
    sub.add_argument("-k", "--k", dest="elected", type=int, metavar="N", help=text)
    sub.add_measure_flags(*scorers)
    text = "add how far each rank can move; the flags below replace its own assumptions"
    sub.add_argument("--ranges", action="store_true", help=text)
    sub.add_flags("ranges", flags.RANGES, flags.RANGES)

    sub = _add_command(choices, matrices.matrix)
    sub.add_measure("lric, sric, lric_sim, direct, spreading or attraction (lric)", "lric")
    sub.add_measure_flags(*matrices.MATRICES.values())
    text = "with --by, the influences on these only"
    sub.add_argument("--targets", nargs="+", action="extend", metavar="NODE", help=text)
    _add_panel_flags(sub)

    sub = _add_command(choices, explain.explain, " FILE A [B]")
    sub.add_argument("a", metavar="A", help="the node that sways; or a group, as in A,B or EU27")
    sub.add_argument("b", metavar="B", nargs="?", help="the node that is swayed")
    sub.add_flags(
        "measure",
        flags.MEASURE,
        ("quota", "threshold", "max_group", "method", "max_length", "grades"),
    )

    sub = _add_command(choices, matrices.communities)
    sub.add_measure("the influence to divide by, as in matrix (spreading)", "spreading")
    sub.add_argument("--restarts", type=int, default=1000, metavar="N", help="of the search (1000)")
    sub.add_measure_flags(*matrices.MATRICES.values())

    sub = _add_command(choices, epidemics.simulate)
    text = "where it starts; by default, each node in turn"
    sub.add_argument("--seeds", nargs="+", action="extend", metavar="NODE", help=text)
    sub.add_argument("--trace", action="store_true", help="list who infected whom in one run")
    text = "these are never infected"
    sub.add_argument("--immune", nargs="+", action="extend", metavar="NODE", help=text)
    sub.add_argument("--steps", type=int, metavar="N", help="the most that it runs")
    sub.add_epidemic_flags("--model", "runs")

    sub = _add_command(choices, epidemics.blockers)
    sub.add_argument("-k", type=int, metavar="N", help="how many (10)")
    text = "where it starts; by default, one node at random"
    sub.add_argument("--seeds", nargs="+", action="extend", metavar="NODE", help=text)
    sub.add_epidemic_flags("--model")

    sub = _add_command(choices, epidemics.dismantle)
    text = "a measure, or search; may be repeated (search)"
    sub.add_argument("--by", "-m", dest="orders", action="append", metavar="NAME", help=text)
    text = "your own: a column for each ranking"
    sub.add_argument("--scores", type=Input, action="append", metavar="FILE", help=text)
    text = "compute a measure once, and not again as nodes go"
    sub.add_argument("--static", "--no-adaptive", dest="adaptive", action="store_false", help=text)
    sub.add_flags("measure", flags.MEASURE, ["rng"])

    sub = _add_command(choices, epidemics.seeds)
    sub.add_argument("-k", type=int, metavar="N", help="how many (10)")
    sub.add_epidemic_flags("--model", "epsilon")

    sub = _add_command(choices, rankings.compare, " FILE...")
    sub.add_measure("may be repeated; by default, all that suit the graph")
    text = "the top that is compared (10); or several, such as 10,50"
    sub.add_argument("-k", type=flags.counts, default=[10], metavar="N", help=text)
    sub.add_argument(
        "--scores",
        type=Input,
        action="append",
        metavar="FILE",
        help="your own: a column for each ranking",
    )
    sub.add_argument(
        "--correlation", choices=("tau", "gamma", "rho"), help="between the measures (tau)"
    )
    sub.add_argument(
        "--leaders", action="store_true", help="show each measure's top k side by side"
    )
    text = "judge single spreaders, the top k as a set, or dismantling (single)"
    sub.add_argument("--task", choices=tuple(LEADS), help=text)
    sub.add_argument("--truth", type=Input, metavar="FILE", help="your own scores to judge by")
    sub.add_epidemic_flags("--against", "runs")
    sub.add_measure_flags(*scorers)

    sub = _add_command(choices, panels.changes, " FILE...")
    sub.add_measure("see netsway measures (lric)", "lric")
    sub.add_argument("-k", type=int, default=10, metavar="N", help="the top that is followed (10)")
    sub.add_measure_flags(*scorers)
    sub.set_defaults(by=None)

    sub = _add_command(choices, overview.convert, " FILE -o OUT")
    sub.add_argument("out", nargs="?", type=GraphOutput, help=argparse.SUPPRESS)
    sub.add_measure("scores to write as attributes of the nodes; may be repeated")
    sub.add_measure_flags(*scorers)

    sub = _add_command(choices, rankings.sweep)
    sub.add_measure("see netsway measures (lric)", "lric")
    sub.add_argument("--parameter", required=True, metavar="NAME", help="such as quota or time")
    sub.add_argument("--values", required=True, nargs="+", metavar="X", help="its values")
    sub.add_measure_flags(*scorers)
    sub.add_epidemic_flags("--against", "runs")

    sub = _add_command(choices, rankings.what_if)
    sub.add_measure("see netsway measures (lric)", "lric")
    sub.add_argument("--without", nargs="+", action="extend", metavar="NODE", help="take it out")
    sub.add_argument(
        "--without-edge", nargs=2, action="append", metavar=("A", "B"), help="take out A -> B"
    )
    sub.add_argument(
        "--scale", nargs=3, action="append", metavar=("A", "B", "X"), help="multiply A -> B by X"
    )
    sub.add_argument(
        "--after", metavar="FILE", type=Input, help="the whole network after the change"
    )
    _add_panel_flags(sub)
    sub.add_measure_flags(*scorers)

    sub = _add_command(choices, panels.distance, " FILE...")
    sub.add_flags("measure", flags.MEASURE, ("quota", "threshold", "max_group"))
    sub.set_defaults(by=None)

    sub = _add_command(choices, explain.cascade)
    sub.add_argument(
        "--seeds", required=True, nargs="+", metavar="NODE", help="those that give way first"
    )
    sub.add_flags("measure", flags.MEASURE, ("quota", "threshold", "max_steps"))

    sub = _add_command(choices, games.myerson_value)
    text = "of a connected group: its pairs, the weight of its edges, or a file of lines like A,B,5"
    sub.add_argument("--worth", required=True, type=Input, metavar="pairs|edges|FILE", help=text)
    sub.add_flags("measure", flags.MEASURE, ("samples", "rng"))

    _add_amount_commands(choices)
    _add_shock_commands(choices)
    sub = _add_command(choices, overview.report, " FILE...")
    sub.add_measure("see netsway measures (lric)", "lric")
    sub.add_argument("--title", metavar="TEXT", help="of the page")
    sub.add_argument("--unit", metavar="TEXT", help="of the weights, such as tonnes")
    sub.add_argument("--nodes-are", metavar="PLURAL", help="such as countries, banks or firms")
    sub.add_argument("--outlines", **_OUTLINES)
    _add_screening_flags(sub)
    sub.add_measure_flags(*scorers)
    _add_command(choices, overview.measures, "")
    for name, sub in choices.choices.items():
        sub.add_shared_flags(name)
    return parser
