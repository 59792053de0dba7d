"""One offline page that a reader can explore; see docs/report.md."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from netsway.base.doubts import collected_doubts, warn_of
from netsway.base.files import PathLike, writing
from netsway.graph import GraphLike, as_graph
from netsway.measures import registry
from netsway.panel import Panel
from netsway.panel.panel import doubts_in, provenance_in
from netsway.running import bind
from netsway.running.bound import HOW
from netsway.screening.goods import Screening, is_by_good

_FOR_GOODS = {"over", "quota", "rule", "names"}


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

    For a panel by good and `over`, the page is the screening of all goods; see `screen`.

    Args:
        graph_or_panel: One graph, or one for each period.
        path: The file, which is replaced. Its name should end in `.html`.
        measure: One of netsway's measures, or its name.
        title: The page's heading.
        unit: That of the weights, such as `"tonnes"`.
        nodes_are: What to call the nodes, in the plural, such as `"firms"`. Countries, banks and
            people are told from the data.
        outlines: For the map, as in `plot.world`.
        arguments: Those of the measure. For goods, `over`, `quota`, `rule` and `names`.
    """
    from netsway.reporting.goods import render_goods  # here, to keep `import netsway` quick
    from netsway.reporting.page import render
    from netsway.reporting.words import Wording
    from netsway.results.export import Account

    data = graph_or_panel if isinstance(graph_or_panel, Panel) else as_graph(graph_or_panel)
    account = Account(provenance_in(data), warnings=doubts_in(data), notes=data.notes)
    wording = Wording(title, unit, nodes_are)
    own = {name: value for name, value in arguments.items() if name not in HOW}
    is_screening = (
        "over" in own and own.keys() <= _FOR_GOODS and registry.find(measure)[0] == "lric"
    )
    if isinstance(data, Panel) and is_screening and is_by_good(data):
        screening = Screening(own["over"], own.get("rule", "commission"), "in", own.get("quota"))
        with collected_doubts() as doubts:
            screening.add(data, {name: arguments[name] for name in arguments.keys() - own.keys()})
            table = screening.table(own.get("names"))
        warn_of(doubts)
        account = replace(account, warnings=[*account.warnings, *(x.text for x in doubts)])
        content = render_goods(screening, table, wording, account)
    else:
        content = render(data, bind(measure, arguments), wording, account, outlines)
    with writing(path) as stream:
        stream.write(content)
