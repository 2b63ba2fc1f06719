"""Files that ship with the program: examples, market rules, icons."""
