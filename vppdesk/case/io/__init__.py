"""Case files: reading, writing and upgrading them."""
