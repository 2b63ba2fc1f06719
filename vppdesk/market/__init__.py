"""The auction: how rivals' curves and the plant's volume make a price."""
