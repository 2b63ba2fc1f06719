"""Widgets that know nothing of the open case: tables, charts, forms and dialogs."""
