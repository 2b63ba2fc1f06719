"""Fuel that generators share."""
