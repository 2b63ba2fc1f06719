"""What an export needs to know beyond the bids themselves."""

from vppdesk.case.fields import Record, Text, describe


class Submission(Record):
    portfolio: Text = describe("Portfolio", "", "The plant's name at the exchange.", "")
