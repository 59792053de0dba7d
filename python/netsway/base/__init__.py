"""Small tools that every layer uses. None of them knows what a graph or a measure is."""
