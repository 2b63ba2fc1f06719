"""Problems that no table or form can show, such as a misspelt key in a case written by hand."""

import difflib

from PySide6.QtWidgets import QWidget

from vppdesk.case import Location
from vppdesk.case.edit.documents import dict_at, value_at, with_value
from vppdesk.case.schema import FORMAT
from vppdesk.case.validation.places import record_at
from vppdesk.core.fields import columns

from ...kit.dialogs import ask
from ...kit.text import tr
from ...state.desk import Desk

_UNSHOWN = ("series_days", "table_days")


def offer_to_remove(desk: Desk, parent: QWidget, location: Location) -> bool:
    """Offer to mend such a problem. False if the place is an ordinary one."""
    problem = desk.problem_at(location)
    if problem is None or problem.severity == "warning" or not location:
        return False
    key, record = location[-1], record_at(location[:-1])
    known = columns(record) if record else {}
    is_unknown = record is not None and isinstance(key, str) and key not in known
    is_orphan = location[0] != "series" and location[-2:-1] == ("series",) and key not in desk.draft.series
    value = value_at(desk.document, location)
    shape = {"rows": list, "record": dict, "map": dict}.get(known[key].kind) if key in known else None
    is_misshapen = shape is not None and value is not None and not isinstance(value, shape)
    fixes = {tr("Remove it"): with_value(desk.document, location, None)}
    if location == ("format",):
        fixes = {tr("Set it to {format}").format(format=FORMAT): {**desk.document, "format": FORMAT}}
    elif is_unknown:
        free = [name for name in known if name not in dict_at(desk.document, location[:-1])]
        for meant in difflib.get_close_matches(str(key)[:100].lower(), free, n=1, cutoff=0.5):
            renamed = with_value(with_value(desk.document, location, None), (*location[:-1], meant), value)
            fixes = {tr("Rename it to {key}").format(key=meant): renamed, **fixes}
    elif not (is_orphan or is_misshapen or location[0] in _UNSHOWN):
        return False
    if (answer := ask(parent, problem.place, problem.message, list(fixes))) is not None:
        desk.replace(list(fixes.values())[answer], tr("mending of {key}").format(key=key))
    return True
