"""Electricity storage."""
