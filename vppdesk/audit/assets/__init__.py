"""Each kind of asset's rules, written from its equations and not from its model."""
