"""Work that takes a set energy, at any of its open hours."""
