"""Forms and sheets that edit a place in the open case, built from the schema."""
