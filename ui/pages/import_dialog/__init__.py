"""Bringing files and pasted text into the case: the import dialog, and the refresh of inputs."""
