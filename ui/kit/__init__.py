"""Widgets that know nothing of the open case: tables, charts, fields and dialogs."""
