"""Customers, who may be flexible."""
