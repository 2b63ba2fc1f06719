"""Branch and bound, and the heuristics that give it an incumbent."""
