"""The page of a screening: every good, for one importer."""

import math
from collections import Counter
from typing import Any

import pycountry

from netsway.base.display import amount_text
from netsway.base.messages import counted, percent
from netsway.graph.blocs import known_bloc
from netsway.reading.options import as_list
from netsway.reporting.document import assemble
from netsway.reporting.views import short
from netsway.reporting.words import Wording, enumerated, with_unit
from netsway.results import Table
from netsway.results.export import Account
from netsway.results.scores import best_rows_first, rows_grid
from netsway.screening.goods import Screening
from netsway.screening.rules import RULES

_NAMED = 3
_LONGEST_NAME = 160  # characters of a good's description

Row = dict[str, Any]


def render_goods(screening: Screening, table: Table, wording: Wording, account: Account) -> bytes:
    grid = rows_grid(table, best_rows_first(table))
    rows = [dict(zip(grid.header, row, strict=True)) for row in grid.rows]
    for row in rows:
        row |= {x: _in_full(row[x]) for x in ("supplier", "origin", "swayer") if row[x] is not None}
    importer = enumerated(
        f"the {x}" if known_bloc(x) else _in_full(x) for x in as_list(screening.node)
    )
    document = {
        "unit": wording.unit or "",
        "importer": importer,
        "columns": grid.header,
        "rows": [[_plain(name, cell) for name, cell in row.items()] for row in rows],
        "chains": {
            str(row["good"]): [
                [_in_full(node), short(x)] for node, x in screening.chain_of(row["good"])
            ]
            for row in rows
            if row["flagged"]
        },
        "years": len(screening.figures),
    }
    years = [str(year) for year in screening.figures if year is not None]
    return assemble(
        "goods.html",
        ["goods.js"],
        document,
        account,
        title=wording.title or f"On which goods {importer} depends",
        scope=" \u00b7 ".join([counted(len(rows), "good"), *years[-1:]]),
        findings=_findings(rows, wording.unit),
        rule=RULES[screening.rule].wording,
        rule_name=screening.rule,
        quota=percent(screening.quota or 0.5),
    )


def _in_full(node: Any) -> str:
    """China for CHN."""
    is_code = isinstance(node, str) and node.isupper()
    country = pycountry.countries.get(alpha_3=node) if is_code else None
    return str(node if country is None else getattr(country, "common_name", country.name))


def _plain(name: str, cell: Any) -> Any:
    if isinstance(cell, float):
        return short(cell) if math.isfinite(cell) else "Infinity"
    if cell is None or name in ("flagged", "years"):
        return cell
    return str(cell)[:_LONGEST_NAME]


def _title(row: Row) -> str:
    name = str(row.get("name") or "").partition(";")[0]
    return f"{name} ({row['good']})" if name else str(row["good"])


def _findings(rows: list[Row], unit: str | None) -> dict[str, str]:
    flagged = [row for row in rows if row["flagged"]]
    if not flagged:
        return {"What is flagged": f"None of the {len(rows):,} goods meets the rule."}
    at_stake = sum(row["imports"] for row in flagged)
    share = percent(at_stake / sum(row["imports"] for row in rows))
    largest = (
        f"{_title(row)}, {percent(row['supplier_share'])} of it from {row['supplier']}"
        for row in flagged[:_NAMED]
    )
    findings = {
        "What is flagged": f"{len(flagged):,} of {counted(len(rows), 'good')}.",
        "What is at stake": (
            f"Their imports are {with_unit(amount_text(at_stake), unit)}, or {share} of the "
            f"imports of all these goods. The largest: {'; '.join(largest)}."
        ),
    }
    swayers = Counter(row["swayer"] for row in flagged if row["swayer"] is not None)
    if swayers:
        each = (f"{node} in {count:,}" for node, count in swayers.most_common(_NAMED))
        findings["Who holds sway"] = f"Of the flagged goods: {enumerated(each)}."
    hidden = [row for row in flagged if row["origin"] not in (None, row["supplier"])]
    findings["Behind the suppliers"] = (
        "In every flagged good, the largest supplier is also the largest origin."
    )
    if hidden:
        row = hidden[0]
        findings["Behind the suppliers"] = (
            f"In {counted(len(hidden), 'flagged good')} the largest origin is not the largest "
            f"supplier. {_title(row)} comes most from {row['supplier']}, but "
            f"{percent(row['origin_share'])} of it is made in {row['origin']}."
        )
    return findings
