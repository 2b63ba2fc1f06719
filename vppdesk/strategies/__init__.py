"""A folder for each strategy, and what they share."""
