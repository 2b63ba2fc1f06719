"""Charts, tables and headline figures as plain descriptions."""
