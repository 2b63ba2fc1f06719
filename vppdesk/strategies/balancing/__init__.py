"""Day-ahead and balancing energy under a signed reserve contract."""
