"""Heat demand, with its store and its boiler."""
