"""`netsway screen`. Its docstring is its help."""

import gc
from typing import Any

from netsway.base.doubts import collected_doubts, merge_doubts, warn_of
from netsway.base.messages import listed
from netsway.cli import flags
from netsway.cli.session import Session
from netsway.errors import InputError
from netsway.graph.blocs import known_bloc
from netsway.panel import Panel, read_panel
from netsway.panel.panel import provenance_in
from netsway.reading.select.where import Condition
from netsway.results import Table
from netsway.screening.baci import Archive, read_names
from netsway.screening.goods import Screening

_BACI_YEAR = ("t", "year")


def screen(session: Session) -> None:
    """Say on which goods a country or a bloc depends, and on whom."""
    screening, table = screened(session, session.args.node)
    session.emit_ranked(table, screening.caption)


def screened(session: Session, nodes: list[str]) -> tuple[Screening, Table]:
    given = session.given(["rule", "direction", "quota", "goods"])
    quota = flags.value(given["quota"]) if "quota" in given else None
    screening = Screening(
        None, given.get("rule", "commission"), str(given.get("direction", "in")), quota
    )
    names = given.get("goods")
    archive = Archive.of(session.args.file)
    if archive is None:
        if not session.wants_panel:
            raise InputError(
                "Name the column of goods with --by COLUMN. For several years, add --by YEAR."
            )
        screening.node = _bloc_or(session.nodes, nodes)
        screening.add(session.panel, session.long_job())
    else:
        screening.node = _bloc_or(lambda texts: [x for y in texts for x in flags.items(y)], nodes)
        _add_years(session, screening, archive)
        names = names or archive.goods
    return screening, screening.table(names)


def _bloc_or(find: Any, texts: list[str]) -> Any:
    return texts[0] if len(texts) == 1 and known_bloc(texts[0]) else find(texts)


def _add_years(session: Session, screening: Screening, archive: Archive) -> None:
    """One at a time, so that five years take the memory of one."""
    options = session.reading_options
    years = _chosen_years(archive, options.get("where", {}))
    doubts = {}
    for year in years:
        with collected_doubts() as doubts[year]:
            panel = _read_year(session, archive.years[year], options)
            screening.add(panel, session.long_job(str(year)), year, is_last=year == years[-1])
            del panel
        gc.collect()  # the columns of a table refer to each other, and so outlive it
    warn_of(merge_doubts(doubts))
    if archive.countries:
        names = read_names(archive.countries)
        screening.rename_nodes(names | {int(x): name for x, name in names.items() if x.isdigit()})


def _read_year(session: Session, path: str, options: dict[str, Any]) -> Panel:
    where = {name: x for name, x in options.get("where", {}).items() if name not in _BACI_YEAR}
    options = options | {"where": where}
    panel = read_panel(path, by="k", **options)
    session.note_reading(f"{len(panel):,} goods", panel.notes, path)
    session.remember(provenance_in(panel))
    return panel


def _chosen_years(archive: Archive, where: dict[Any, Any]) -> list[int]:
    conditions = [Condition(name, where[name]) for name in _BACI_YEAR if name in where]
    years = [year for year in archive.years if all(x.holds(year) for x in conditions)]
    if not years:
        raise InputError(
            f"--where chooses none of the years, which are {listed(archive.years, 40)}."
        )
    return years
