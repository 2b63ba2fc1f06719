"""Changes to a case's document: a new case, another day, a rename."""
