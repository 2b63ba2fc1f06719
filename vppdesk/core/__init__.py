"""What every other package builds on: errors, arrays, the delivery day, files and the fields of a schema."""
