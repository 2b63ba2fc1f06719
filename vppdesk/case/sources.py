"""Where a case's inputs come from, so that tomorrow's can be read the same way."""

from vppdesk.case.fields import Name, Record, describe


class Source(Record):
    series: Name = describe("Series", "", "The series that it fills.", refers_to="series")
