"""Fixed bids, settled on days that the optimiser never saw."""
