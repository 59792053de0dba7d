"""A graph for each period; see docs/panels.md."""

from netsway.panel.panel import Panel, read_panel

__all__ = ["Panel", "read_panel"]
