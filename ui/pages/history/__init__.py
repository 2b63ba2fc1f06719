"""The dialog in which a series is given its history, to be forecast from it every morning."""
