"""A column's numbers, their unit, and one day of them."""
