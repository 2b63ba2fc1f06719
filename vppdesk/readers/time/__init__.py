"""From times as they are written to intervals in UTC."""
