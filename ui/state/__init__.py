"""The open case, its undo history and its background work."""
