"""The third stage: what the columns mean, and which rows become the edges of which graph.

`graphs` is the way in. It goes through three steps:

1. `pieces` turns each file, sheet or matrix into edges, by `lists` or `matrices`.
2. `periods` splits the edges into graphs, if a panel is wanted.
3. `cleaning` removes totals, second reports and unwanted nodes, and joins the node table.
"""
