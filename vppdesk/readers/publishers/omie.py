"""OMIE's price files, which have no headings: "MARGINALPDBC;", then year;month;day;period;Portugal;Spain."""

from dataclasses import replace

from vppdesk.readers.cells.sheet import RawSheet, Row, text_of

_HEADING: Row = ["Year", "Month", "Day", "Period (CET)", "Portugal (EUR/MWh)", "Spain (EUR/MWh)"]


def with_omie_headings(sheet: RawSheet) -> RawSheet:
    """The headings take the place of the file's first line, so the other lines keep their numbers."""
    for at, row in enumerate(sheet.rows[:10]):
        if row and text_of(row[0]).upper().startswith(("MARGINALPDBC", "MARGINALPIBC")):
            return replace(sheet, rows=[*sheet.rows[:at], _HEADING, *sheet.rows[at + 1 :]])
    return sheet
