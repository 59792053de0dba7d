"""Pictures of results. Each function draws on `ax`, or on a new figure, and returns the axes."""

from netsway.plot.charts import before_and_after, degrees, rank_ranges, ranking
from netsway.plot.curves import common_shock, dismantling, epidemic, jaccard, rates, reach, sweep
from netsway.plot.drawing import network
from netsway.plot.groups import membership, nesting
from netsway.plot.heatmaps import correlations, heatmap
from netsway.plot.maps import world

__all__ = [
    "before_and_after",
    "common_shock",
    "correlations",
    "degrees",
    "dismantling",
    "epidemic",
    "heatmap",
    "jaccard",
    "membership",
    "nesting",
    "network",
    "rank_ranges",
    "ranking",
    "rates",
    "reach",
    "sweep",
    "world",
]
