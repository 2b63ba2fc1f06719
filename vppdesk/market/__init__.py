"""The markets that the plant bids into: their rules, contracts and clearing."""
