"""The Reserve page."""
