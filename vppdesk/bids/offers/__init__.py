"""Offers for reserve products: their prices, their files, and what an auction makes of them."""
