"""A schedule as JSON and a list of plain arrays, and back. No code is ever stored or run."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vppdesk.scenarios import Scenarios
from vppdesk.schedule import Dispatch, Schedule
from vppdesk.schedule.block import Block
from vppdesk.strategies.registry import STRATEGIES


def _records() -> dict[str, type[Any]]:
    schedules = {name: options.traits.schedule for name, options in STRATEGIES.items()}
    return {"scenarios": Scenarios, "dispatch": Dispatch, **schedules, "schedule": Schedule, "block": Block}


def pack(value: Any, arrays: list[NDArray[Any]]) -> Any:
    """JSON that refers to arrays by their place in `arrays`, to which it adds them."""
    if names := [name for name, record in _records().items() if record is type(value)]:
        packed = {field.name: pack(getattr(value, field.name), arrays) for field in fields(value)}
        return {"record": names[0], "fields": packed}
    if isinstance(value, Mapping):
        return {"names": list(value), "rows": pack(np.array(list(value.values())), arrays)}
    if isinstance(value, tuple):
        return [pack(each, arrays) for each in value]
    if isinstance(value, np.ndarray):
        arrays.append(np.ascontiguousarray(value))
        return {"array": len(arrays) - 1}
    return value.item() if isinstance(value, np.generic) else value


def unpack(packed: Any, arrays: Sequence[NDArray[Any]]) -> Any:
    match packed:
        case {"record": name, "fields": dict(values)}:
            return _records()[name](**{key: unpack(value, arrays) for key, value in values.items()})
        case {"names": names, "rows": rows}:
            return dict(zip((unpack(name, arrays) for name in names), unpack(rows, arrays), strict=True))
        case {"array": index}:
            return arrays[index]
        case list():
            return tuple(unpack(each, arrays) for each in packed)
    return packed
