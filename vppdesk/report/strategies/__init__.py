"""What each strategy reports: a module a strategy."""
