"""python-mip, CBC, and the process that they run in."""
