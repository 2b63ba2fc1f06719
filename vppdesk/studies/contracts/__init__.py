"""What reserve is worth: how much of a plan the plant can hold, and what it must be paid."""
