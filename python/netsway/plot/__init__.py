"""Pictures of results. Each function draws on `ax`, or on a new figure, and returns the axes."""

from netsway.plot.charts import correlations, heatmap, ranking, sweep
from netsway.plot.drawing import network

__all__ = ["correlations", "heatmap", "network", "ranking", "sweep"]
