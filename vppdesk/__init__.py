"""VPP Desk: day-ahead bids for a virtual power plant."""
