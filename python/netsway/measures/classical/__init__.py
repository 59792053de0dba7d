"""The textbook centralities, such as degree, closeness and PageRank; see docs/classical.md."""
