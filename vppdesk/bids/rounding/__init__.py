"""From a schedule to bids in the market's lots and ticks."""
