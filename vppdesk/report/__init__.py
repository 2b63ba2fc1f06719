"""What is shown of a result: headline figures, charts and tables. Nothing here draws."""
