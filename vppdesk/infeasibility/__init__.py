"""Why a case has no schedule, and what would mend it: cheap arguments first, an elastic solve after them."""

from vppdesk.infeasibility.evident import evident_causes
from vppdesk.infeasibility.searched import searched_causes

__all__ = ["evident_causes", "searched_causes"]
