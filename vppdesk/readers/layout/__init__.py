"""Finding the tables on a sheet, and bringing each to one row for each time."""
