"""Whether bids keep the market's rules and can be delivered."""
