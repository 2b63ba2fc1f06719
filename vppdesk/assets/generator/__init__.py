"""Units that are started and stopped."""
