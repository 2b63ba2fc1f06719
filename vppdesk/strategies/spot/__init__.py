"""Day-ahead and real-time purchases with a deviation clawback."""
