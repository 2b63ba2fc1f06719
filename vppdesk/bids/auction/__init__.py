"""After the auction: from the cleared bids to set-points."""
