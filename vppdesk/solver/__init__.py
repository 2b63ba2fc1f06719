"""The only code that knows CBC: programs, decomposition and the child process."""
