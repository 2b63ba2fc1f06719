"""Wind, solar and other plant that follows a forecast."""
