"""The report: one web page that needs no connection, for a reader to explore. See docs/report.md.

Jinja and the modules that make the page are imported only when a report is asked for, which keeps
`import netsway` quick.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from netsway.base.doubts import collected_doubts, warn_of
from netsway.base.files import PathLike, writing
from netsway.graph import GraphLike, as_graph
from netsway.measures import registry
from netsway.panel import Panel
from netsway.panel.panel import doubts_in, provenance_in
from netsway.running import bind
from netsway.running.bound import HOW
from netsway.screening.goods import Screening, is_by_good

if TYPE_CHECKING:
    from netsway.reporting.words import Wording
    from netsway.results.export import Account

_SCREENING_ARGUMENTS = {"over", "quota", "rule", "names"}


def report(
    graph_or_panel: GraphLike | Panel,
    path: PathLike,
    *,
    measure: str | Callable[..., Any] = "lric",
    title: str | None = None,
    unit: str | None = None,
    nodes_are: str | None = None,
    outlines: Any = None,
    **arguments: Any,
) -> None:
    """Write a web page with the findings, a profile of each node, and a network to explore.

    Given a panel with a graph for each good, and an importer as `over`, the page instead shows on
    which goods that importer depends; see `screen`.

    Args:
        graph_or_panel: One graph, or a `Panel` with a graph for each period or good.
        path: The file to write, which is replaced if it exists. Its name should end in `.html`.
        measure: The measure to rank by: one of netsway's, or its name.
        title: The page's heading.
        unit: The unit of the weights, such as `"tonnes"`.
        nodes_are: What to call the nodes, in the plural, such as `"firms"`. Countries, banks and
            people are recognised from the data.
        outlines: The countries' outlines for the map, as a GeoJSON FeatureCollection or its file.
            By default the built-in ones are used.
        arguments: The measure's arguments. A page of goods takes `over`, `quota`, `rule` and
            `names`, as `screen` does.
    """
    from netsway.reporting.page import render_page
    from netsway.reporting.words import Wording
    from netsway.results.export import Account

    data = graph_or_panel if isinstance(graph_or_panel, Panel) else as_graph(graph_or_panel)
    account = Account(provenance_in(data), warnings=doubts_in(data), notes=data.notes)
    wording = Wording(title, unit, nodes_are)
    if isinstance(data, Panel) and _asks_for_screening(measure, arguments) and is_by_good(data):
        content = _screen_and_render(data, arguments, wording, account)
    else:
        content = render_page(data, bind(measure, arguments), wording, account, outlines)
    with writing(path) as stream:
        stream.write(content)


def _asks_for_screening(measure: str | Callable[..., Any], arguments: dict[str, Any]) -> bool:
    """Whether an importer is named, and nothing is asked for that a screening cannot do."""
    names = arguments.keys() - HOW
    if "over" not in names or not names <= _SCREENING_ARGUMENTS:
        return False
    measure_name, _ = registry.find(measure)
    return measure_name == "lric"


def _screen_and_render(
    goods: Panel, arguments: dict[str, Any], wording: "Wording", account: "Account"
) -> bytes:
    from netsway.reporting.goods import render_goods

    rule = arguments.get("rule", "commission")
    screening = Screening(arguments["over"], rule, "in", arguments.get("quota"))
    how_to_run = {name: value for name, value in arguments.items() if name in HOW}
    with collected_doubts() as doubts:
        screening.add(goods, how_to_run)
        table = screening.make_table(arguments.get("names"))
    warn_of(doubts)
    warnings = [*account.warnings, *(doubt.text for doubt in doubts)]
    return render_goods(screening, table, wording, replace(account, warnings=warnings))
