"""The page of a screening, which shows on which goods one importer depends."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeAlias

import pycountry

from netsway.base.display import amount_text
from netsway.base.messages import counted, percent
from netsway.graph.blocs import known_bloc
from netsway.measures.lric.rule import DEFAULT_QUOTA
from netsway.reading.options import as_list
from netsway.reporting.document import assemble, round_for_page
from netsway.reporting.words import Wording, join_with_and, with_unit
from netsway.results import Table
from netsway.results.export import Account
from netsway.results.scores import best_rows_first, rows_grid
from netsway.screening.goods import Screening
from netsway.screening.rules import RULES

Row: TypeAlias = dict[str, Any]
"""One good's cells of the screening's table, by the names of the columns."""

_COUNTRY_COLUMNS = ("supplier", "origin", "swayer")
_COUNT_COLUMNS = ("flagged", "years")
_MOST_NAMED = 3  # goods or countries, in one finding
_LONGEST_TEXT = 160  # characters; the official descriptions of goods can be far longer


def render_goods(screening: Screening, table: Table, wording: Wording, account: Account) -> bytes:
    """Return the page for a screening and its table."""
    grid = rows_grid(table, best_rows_first(table))
    rows = [_named_row(grid.header, cells) for cells in grid.rows]
    importer = join_with_and(map(_importer_name, as_list(screening.node)))
    document = {
        "unit": wording.unit or "",
        "importer": importer,
        "columns": grid.header,
        "rows": list(map(_cells_for_page, rows)),
        "chains": {str(row["good"]): _chain(screening, row) for row in rows if row["flagged"]},
        "years": len(screening.figures),
    }
    scope = counted(len(rows), "good")
    years = [year for year in screening.figures if year is not None]
    if years:
        scope += f" \N{MIDDLE DOT} {years[-1]}"
    return assemble(
        "goods.html",
        ["goods.js"],
        document,
        account,
        title=wording.title or f"On which goods {importer} depends",
        scope=scope,
        findings=_findings(rows, wording.unit),
        rule=RULES[screening.rule].wording,
        rule_name=screening.rule,
        quota=percent(screening.quota or DEFAULT_QUOTA),
    )


def _named_row(header: Sequence[str], cells: Sequence[Any]) -> Row:
    """The row's cells by column, with its countries named in full."""
    row = dict(zip(header, cells, strict=True))
    for column in _COUNTRY_COLUMNS:
        if row[column] is not None:
            row[column] = _full_name(row[column])
    return row


def _full_name(node: Any) -> str:
    """The name for a country's three-letter code, such as China for CHN. Other labels stay."""
    if isinstance(node, str) and node.isupper():
        country = pycountry.countries.get(alpha_3=node)
        if country is not None:
            return str(getattr(country, "common_name", country.name))
    return str(node)


def _importer_name(node: Any) -> str:
    if known_bloc(node):
        return f"the {node}"
    return _full_name(node)


def _cells_for_page(row: Row) -> list[Any]:
    return [_cell_for_page(column, cell) for column, cell in row.items()]


def _cell_for_page(column: str, cell: Any) -> Any:
    if isinstance(cell, float):
        if not math.isfinite(cell):
            return "Infinity"  # JSON has no such number, but JavaScript reads this text as one
        return round_for_page(cell)
    if cell is None or column in _COUNT_COLUMNS:
        return cell
    return str(cell)[:_LONGEST_TEXT]


def _chain(screening: Screening, row: Row) -> list[tuple[str, float]]:
    """The countries on the way to the importer, each with the amount that it passes on."""
    steps = screening.chain_of(row["good"])
    return [(_full_name(node), round_for_page(amount)) for node, amount in steps]


def _title(row: Row) -> str:
    """A good's code, after the first clause of its description if it has one."""
    description = str(row.get("name") or "")
    first_clause, _, _ = description.partition(";")
    if first_clause:
        return f"{first_clause} ({row['good']})"
    return str(row["good"])


def _findings(rows: list[Row], unit: str | None) -> dict[str, str]:
    """The findings by their headings."""
    flagged = [row for row in rows if row["flagged"]]
    if not flagged:
        return {"What is flagged": f"None of the {len(rows):,} goods meets the rule."}
    findings = {
        "What is flagged": f"{len(flagged):,} of {counted(len(rows), 'good')}.",
        "What is at stake": _describe_stakes(flagged, rows, unit),
    }
    goods_swayed = Counter(row["swayer"] for row in flagged if row["swayer"] is not None)
    if goods_swayed:
        phrases = [f"{node} in {count:,}" for node, count in goods_swayed.most_common(_MOST_NAMED)]
        findings["Who holds sway"] = f"Of the flagged goods: {join_with_and(phrases)}."
    findings["Behind the suppliers"] = _describe_origins(flagged)
    return findings


def _describe_stakes(flagged: list[Row], all_rows: list[Row], unit: str | None) -> str:
    flagged_imports = sum(row["imports"] for row in flagged)
    all_imports = sum(row["imports"] for row in all_rows)
    largest = []
    for row in flagged[:_MOST_NAMED]:
        share = percent(row["supplier_share"])
        largest.append(f"{_title(row)}, {share} of it from {row['supplier']}")
    return (
        f"Their imports are {with_unit(amount_text(flagged_imports), unit)}, or "
        f"{percent(flagged_imports / all_imports)} of the imports of all these goods. "
        f"The largest: {'; '.join(largest)}."
    )


def _describe_origins(flagged: list[Row]) -> str:
    """Count the goods that are mostly made elsewhere than they are bought, and give an example."""
    made_elsewhere = [row for row in flagged if row["origin"] not in (None, row["supplier"])]
    if not made_elsewhere:
        return "In every flagged good, the largest supplier is also the largest origin."
    example = made_elsewhere[0]
    return (
        f"In {counted(len(made_elsewhere), 'flagged good')} the largest origin is not the largest "
        f"supplier. {_title(example)} comes most from {example['supplier']}, but "
        f"{percent(example['origin_share'])} of it is made in {example['origin']}."
    )
