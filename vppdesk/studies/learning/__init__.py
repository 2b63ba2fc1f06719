"""A case's scenarios, learnt from history."""
