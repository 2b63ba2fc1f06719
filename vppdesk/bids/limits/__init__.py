"""Limit prices: what the plant gives up at a low price, and adds at a high one."""
