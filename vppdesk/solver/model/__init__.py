"""Arrays of linear expressions, and the scaled two-stage program that they make."""
