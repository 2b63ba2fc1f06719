"""The pages on which the case is edited."""
