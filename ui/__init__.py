"""The window: a thin caller of the engine in `vppdesk`."""
