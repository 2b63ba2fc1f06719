"""Stepwise upgrades of older case files."""

from collections.abc import Callable, Mapping

from vppdesk.case.schema import FORMAT, Document
from vppdesk.core.errors import InputError
from vppdesk.core.fields import whole

STEPS: Mapping[int, Callable[[Document], Document]] = {}
"""For each past format, the function that turns a document into the next format. Format 1 is the first."""


def upgrade(
    document: Document, steps: Mapping[int, Callable[[Document], Document]] = STEPS, newest: int = FORMAT
) -> Document:
    version = whole(document.get("format"))
    if type(version) is not int:
        return document  # The schema names the fault.
    if version > newest:
        raise InputError(
            f"it has format {version}, from a newer version of VPP Desk. This one reads up to {newest}."
        )
    while version < newest and version in steps:
        document = {**steps[version](document), "format": version + 1}
        version += 1
    return document
