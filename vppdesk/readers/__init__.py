"""Market files and pasted text as series and curves.

`opening` turns bytes into cells, `blocks` and `layout` find the tables and their parts, `labels` and `timing`
put each row on the time axis, and `series` cuts out a day. What a file cannot tell raises a `Question`.
"""

from vppdesk.case.sources import Choices, Source
from vppdesk.readers.datafile import DataFile, open_data, paste_data
from vppdesk.readers.history import History, read_columns
from vppdesk.readers.questions import Question

__all__ = ["Choices", "DataFile", "History", "Question", "Source", "open_data", "paste_data", "read_columns"]
