"""From a case to a result: solving, dispatching again on commitments, and why a case has no schedule."""
