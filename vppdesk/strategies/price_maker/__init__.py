"""A plant large enough to move the price."""
