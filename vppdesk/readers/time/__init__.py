"""From a table's time labels to periods in UTC."""
