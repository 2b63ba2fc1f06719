"""Block orders: several whole days in an exclusive group, of which the auction accepts the best."""
