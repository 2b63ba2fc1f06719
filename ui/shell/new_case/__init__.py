"""The questions that start a new case, a card for each."""
