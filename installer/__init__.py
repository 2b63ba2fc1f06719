"""The start script and the builds that need no Python."""
