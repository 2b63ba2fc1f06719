"""What each column of a table holds: times as they are written, labels, or numbers in a unit."""
