"""A column on the time axis, and one day of it."""
