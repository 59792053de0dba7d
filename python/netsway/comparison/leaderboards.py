"""Tables with a row for each measure, the best first.

`lead` always names the column that decides the order, such as `"tau"`.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from netsway.base.display import key_text
from netsway.comparison.judging import Row, model_name
from netsway.graph import Labels
from netsway.results import Scores, Table
from netsway.results.scores import table_of

_LOWER_IS_BETTER = ("area",)


def _sort_key(figure: float | None, lead: str) -> float:
    """A number that is lower for a better figure. A blank counts as 0."""
    if figure is None:
        return 0
    if lead in _LOWER_IS_BETTER:
        return figure
    return -figure


def make_leaderboard(rows: Mapping[str, Row], lead: str, params: dict[str, Any]) -> Table:
    """Make a table from each measure's row."""
    names = sorted(rows, key=lambda name: _sort_key(rows[name][lead], lead))
    best_first = {name: rows[name] for name in names}
    titles = [lead]
    if names:
        titles = list(rows[names[0]])
    columns = {title: _make_column(best_first, title) for title in titles}
    return Table(columns, params, "measure")


def _make_column(rows: Mapping[str, Row], title: str) -> Scores:
    """Make one column, without its blanks. `tau` takes its standard errors from `tau_stderr`."""
    cells = {name: row[title] for name, row in rows.items() if row.get(title) is not None}
    errors = [rows[name].get(f"{title}_stderr") for name in cells]
    stderr = None
    if errors and None not in errors:
        stderr = np.array(errors)
    return Scores(Labels(cells), list(cells.values()), {"measure": title}, stderr)


def mean_over_models(rows_by_model: Mapping[Any, Mapping[str, Row]], lead: str) -> dict[str, Row]:
    """Average each measure's rows. Of several models, each also keeps its `lead` as a column."""
    means = {}
    names = next(iter(rows_by_model.values()))
    for name in names:
        by_model = {model: rows[name] for model, rows in rows_by_model.items()}
        mean = _mean_row(list(by_model.values()))
        if len(by_model) > 1:
            for model, row in by_model.items():
                mean[f"{lead} {model_name(model)}"] = row[lead]
        means[name] = mean
    return means


def _mean_row(rows: Sequence[Row]) -> Row:
    """Average each figure. It is blank if it is blank in any of the rows."""
    mean: Row = {}
    for title in rows[0]:
        figures: list[Any] = [row.get(title) for row in rows]
        if None in figures:
            mean[title] = None
        else:
            mean[title] = float(np.mean(figures))
    return mean


def combine_networks(columns: Mapping[Any, Scores], lead: str, params: dict[str, Any]) -> Table:
    """Make one table from each network's `lead` column, ordered by the measures' mean rank."""
    all_names: dict[Any, None] = {}
    for column in columns.values():
        all_names |= dict.fromkeys(column)
    mean_ranks = _mean_ranks(list(all_names), list(columns.values()), lead)
    ranked = sorted(mean_ranks, key=lambda name: mean_ranks[name])
    unranked = [name for name in all_names if name not in mean_ranks]

    cells = {}
    for network, column in columns.items():
        names = [name for name in ranked + unranked if name in column]
        cells[key_text(network)] = {name: column[name] for name in names}
    cells["mean rank"] = {name: mean_ranks[name] for name in ranked}
    return table_of(cells, params | {"measure": lead}, "measure")


def _mean_ranks(names: Sequence[Any], columns: Sequence[Scores], lead: str) -> dict[Any, float]:
    """Each measure's mean rank over the networks.

    A measure that some network left out has none, since a mean over fewer would not be fair.
    """
    from scipy.stats import rankdata

    for column in columns:
        names = [name for name in names if name in column]
    ranks = []
    for column in columns:
        keys = [_sort_key(column[name], lead) for name in names]
        ranks.append(rankdata(keys))
    return dict(zip(names, np.mean(ranks, axis=0).tolist(), strict=True))
