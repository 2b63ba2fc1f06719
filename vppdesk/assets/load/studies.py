"""Loads in a sweep."""

from typing import final

from vppdesk.assets.load.spec import Load
from vppdesk.case import Document
from vppdesk.core.errors import InputError
from vppdesk.studies.rules import StudyRules
from vppdesk.studies.sweeps.levers import Lever


@final
class LoadStudies(StudyRules, of=Load):
    def levers(self) -> dict[str, Lever]:
        if not any(load.flexible_share or load.elastic_share for load in self.case.loads):
            return {}
        return {"demand_response": Lever("Demand response", "", _switch_demand_response, "flag")}


def _switch_demand_response(document: Document, is_on: object) -> Document:
    if not isinstance(is_on, bool):
        raise InputError(f"Demand response is true or false, not {is_on!r}.")
    rigid = [row | {"flexible_share": 0, "elastic_share": 0} for row in document["loads"]]
    return document if is_on else document | {"loads": rigid}
