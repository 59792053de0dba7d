"""One offline page that a reader can explore; see docs/report.md."""

from collections.abc import Callable
from typing import Any

from netsway.errors import InputError
from netsway.files import PathLike, replacing
from netsway.graph import GraphLike, as_graph
from netsway.panel import Panel, provenance_in
from netsway.running import bind


def report(
    graph_or_panel: GraphLike | Panel,
    path: PathLike,
    *,
    measure: str | Callable[..., Any] = "lric",
    title: str | None = None,
    unit: str | None = None,
    **arguments: Any,
) -> None:
    """Write a web page with the findings, a profile of each node, and a network to explore.

    Args:
        graph_or_panel: One graph, or one for each period.
        path: The file, which is replaced. Its name should end in `.html`.
        measure: One of netsway's measures, or its name.
        title: The page's heading.
        unit: That of the weights, such as `"tonnes"`.
        arguments: Those of the measure.
    """
    from netsway.reporting.page import render  # here, to keep `import netsway` quick
    from netsway.results.export import Account

    data = graph_or_panel if isinstance(graph_or_panel, Panel) else as_graph(graph_or_panel)
    account = Account(provenance_in(data), warnings=data._doubts, notes=data.notes)
    content = render(data, bind(measure, arguments), title, unit, account)
    try:
        with replacing(path) as stream:
            stream.write(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
