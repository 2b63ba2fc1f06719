"""One module or folder a strategy."""
