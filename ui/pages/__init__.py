"""The pages of the window. `shell.registry` lists them."""
