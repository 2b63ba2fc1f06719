"""A schedule as JSON and a list of plain arrays, and back. No code is ever stored or run."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vppdesk.scenarios import Scenarios
from vppdesk.schedule import schedule

_RECORDS: dict[str, type[Any]] = {
    "scenarios": Scenarios,
    "dispatch": schedule.Dispatch,
    "balancing": schedule.BalancingSchedule,
    "robust": schedule.RobustSchedule,
    "risk": schedule.RiskSchedule,
    "price-maker": schedule.PriceMakerSchedule,
    "spot": schedule.SpotSchedule,
    "price-curve": schedule.PriceCurveSchedule,
}
_NAMES = {record: name for name, record in _RECORDS.items()}


def pack(value: Any, arrays: list[NDArray[Any]]) -> Any:
    """JSON that refers to arrays by their place in `arrays`, to which it adds them."""
    if type(value) in _NAMES:
        packed = {field.name: pack(getattr(value, field.name), arrays) for field in fields(value)}
        return {"record": _NAMES[type(value)], "fields": packed}
    if isinstance(value, Mapping):
        return {"names": list(value), "rows": pack(np.array(list(value.values())), arrays)}
    if isinstance(value, np.ndarray):
        arrays.append(np.ascontiguousarray(value))
        return {"array": len(arrays) - 1}
    return value.item() if isinstance(value, np.generic) else value


def unpack(packed: Any, arrays: Sequence[NDArray[Any]]) -> Any:
    match packed:
        case {"record": name, "fields": dict(values)}:
            return _RECORDS[name](**{key: unpack(value, arrays) for key, value in values.items()})
        case {"names": names, "rows": rows}:
            return dict(zip(names, unpack(rows, arrays), strict=True))
        case {"array": index}:
            return arrays[index]
        case list():
            return tuple(packed)
    return packed
