"""The Bids page, the exports, and the dispatch after the auction."""
