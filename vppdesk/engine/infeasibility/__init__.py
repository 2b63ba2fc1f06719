"""Why a case has no schedule, and what would mend it: cheap arguments first, an elastic solve after them."""

from vppdesk.engine.infeasibility.arithmetic import evident_causes
from vppdesk.engine.infeasibility.elastic import searched_causes

__all__ = ["evident_causes", "searched_causes"]
