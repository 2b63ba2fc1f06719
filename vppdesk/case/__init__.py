"""What the operator describes: the schema, the delivery day, the checks, loading and saving."""

from vppdesk.case.io.storage import fingerprint, load_case, read_document, save_case
from vppdesk.case.schema import Case, Document
from vppdesk.case.validation.review import Review, parse_case, review
from vppdesk.core.day import DeliveryDay
from vppdesk.core.problems import CaseError, Location, Problem

__all__ = [
    "Case",
    "CaseError",
    "DeliveryDay",
    "Document",
    "Location",
    "Problem",
    "Review",
    "fingerprint",
    "load_case",
    "parse_case",
    "read_document",
    "review",
    "save_case",
]
