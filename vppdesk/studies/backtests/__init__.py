"""What the bids would really have earned, day by day."""
