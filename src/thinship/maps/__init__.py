"""The maps that users bring: the outline of the land, and a chart of the depths."""
