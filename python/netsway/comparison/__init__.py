"""Setting rankings beside each other; see docs/comparing.md."""
