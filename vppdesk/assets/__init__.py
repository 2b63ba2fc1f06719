"""One file a kind of asset: its variables, limits and margin."""
