"""Reserve products in the plant: the MW that is sold, and its split among the providers."""
