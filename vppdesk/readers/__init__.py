"""Market files and pasted text as series and curves.

`files` turns bytes into `cells`, `layout` finds the tables among them and `columns` their parts, `time` puts
each row on the time axis, `values` cuts out a day and `into_case` brings it in. Each builds only on those
before it. What a file cannot tell raises a `Question`.
"""

from vppdesk.case.sources import Choices, Source
from vppdesk.readers.datafile import DataFile, open_data, paste_data
from vppdesk.readers.history import History, read_columns
from vppdesk.readers.questions import Question

__all__ = ["Choices", "DataFile", "History", "Question", "Source", "open_data", "paste_data", "read_columns"]
