"""Formats that only one publisher writes."""
