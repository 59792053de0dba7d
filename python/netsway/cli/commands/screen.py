"""`netsway screen`."""

import argparse
import gc
from typing import Any

from netsway import screening as library
from netsway.base.doubts import collected_doubts, merge_doubts, warn_of
from netsway.base.messages import listed
from netsway.cli.command import Command, Parser, with_default
from netsway.cli.measure_flags import add_measure_flags
from netsway.cli.paths import Input
from netsway.cli.reading_flags import reading_options
from netsway.cli.session import Session
from netsway.cli.values import parse_value, split_items
from netsway.errors import InputError
from netsway.graph.blocs import known_bloc
from netsway.panel import Panel, read_panel
from netsway.panel.panel import provenance_in
from netsway.reading.select.where import Condition
from netsway.results import Table
from netsway.screening.baci import Archive, read_names
from netsway.screening.goods import Screening
from netsway.screening.rules import RULES

_BACI_YEAR_COLUMNS = ("t", "year")  # BACI's own heading, and the word that users will try
_BACI_GOOD_COLUMN = "k"


def add_screening_flags(parser: Parser) -> None:
    rules = "|".join(RULES)
    text = "that flags a good"
    parser.add_parameter(library.screen, "rule", rules, text, type=str, choices=tuple(RULES))
    text = "a table of the goods' codes and names"
    parser.add_argument("--goods", type=Input, default=argparse.SUPPRESS, metavar="FILE", help=text)


def _add_flags(parser: Parser) -> None:
    parser.add_argument("node", metavar="NODE", nargs="+", help="a country, several, or EU27")
    add_screening_flags(parser)
    direction = with_default("out for the sway of an exporter", library.screen, "direction")
    add_measure_flags(parser, library.screen, direction=direction)


def screen(session: Session) -> None:
    """Say on which goods a country or a bloc depends, and on whom."""
    screening, table = screen_goods(session, session.args.node)
    session.results.emit_ranked(table, screening.caption)


SCREEN = Command(
    screen,
    _add_flags,
    examples=[
        "BACI_HS22_V202601.zip EU27 -o goods.xlsx",
        "trade.csv Japan --by year --by good --rule geodep",
        "trade.csv China --by good --direction out",
    ],
    operands="NODE...",
    panel="optional",
    is_long_job=True,
)


def screen_goods(session: Session, words: list[str]) -> tuple[Screening, Table]:
    """Screen the country, countries or bloc that `words` name."""
    args = session.args
    rule = args.given_or_default(library.screen, "rule")
    direction = str(args.given_or_default(library.screen, "direction"))
    quota = parse_value(args.get("quota", "none"))
    screening = Screening(None, rule, direction, quota)
    names_of_goods = args.get("goods")
    archive = Archive.find(args.file)
    if archive is None and not session.inputs.wants_panel:
        raise InputError(
            "Name the column of goods with --by COLUMN. For several years, add --by YEAR."
        )

    if len(words) == 1 and known_bloc(words[0]):
        screening.node = words[0]
    elif archive is None:
        screening.node = session.names.nodes(words)
    else:  # no year has been read yet, so each looks the names up for itself
        screening.node = [name for word in words for name in split_items(word)]

    if archive is None:
        screening.add(session.inputs.panel, session.jobs.long())
    else:
        _add_years(session, screening, archive)
        names_of_goods = names_of_goods or archive.goods
    return screening, screening.make_table(names_of_goods)


def _add_years(session: Session, screening: Screening, archive: Archive) -> None:
    """Screen an archive's years one at a time, so that five years take the memory of one."""
    options = reading_options(session.args)
    where = options.get("where", {})
    years = _choose_years(archive, where)
    options["where"] = {name: where[name] for name in where if name not in _BACI_YEAR_COLUMNS}
    doubts = {}
    for year in years:
        with collected_doubts() as doubts[year]:
            panel = _read_year(session, archive.years[year], options)
            screening.add(panel, session.jobs.long(str(year)), year, is_last=year == years[-1])
            del panel
        gc.collect()  # the columns of a table refer to each other, and so outlive it
    warn_of(merge_doubts(doubts))
    if archive.countries:
        names = read_names(archive.countries)
        by_number = {int(code): name for code, name in names.items() if code.isdigit()}
        screening.rename_nodes(names | by_number)


def _read_year(session: Session, path: str, options: dict[str, Any]) -> Panel:
    panel = read_panel(path, by=_BACI_GOOD_COLUMN, **options)
    session.console.note_reading(path, f"{len(panel):,} goods", panel.notes)
    session.console.record_input(provenance_in(panel))
    return panel


def _choose_years(archive: Archive, where: dict[Any, Any]) -> list[int]:
    years = list(archive.years)
    for name in _BACI_YEAR_COLUMNS:
        if name in where:
            years = list(filter(Condition(name, where[name]).holds, years))
    if not years:
        raise InputError(
            f"--where chooses none of the years, which are {listed(archive.years, 40)}."
        )
    return years
