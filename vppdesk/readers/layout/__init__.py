"""Finding the tables among the cells, and their headings."""
