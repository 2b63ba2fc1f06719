"""Reserve products: their table, their terms and their gates."""
