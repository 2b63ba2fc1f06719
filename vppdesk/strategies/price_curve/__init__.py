"""Volumes that depend on the clearing price."""
