"""Bids as files: the workbook, CSV, the exchanges' layouts and the operator's template."""
