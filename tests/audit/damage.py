"""Ways to damage a schedule."""

from dataclasses import replace

import numpy as np

ALL = slice(None)


def put(path, where, value):
    """Overwrite part of an array, such as "dispatch.output_mw.Wind". A function maps the old values."""

    def damage(schedule):
        *parents, last = path.split(".")
        holder = schedule
        for key in parents:
            holder = holder[key] if isinstance(holder, dict) else getattr(holder, key)
        arrays = holder if isinstance(holder, dict) else vars(holder)
        arrays[last] = array = arrays[last].copy()
        array[where] = value(array[where]) if callable(value) else value
        return schedule

    return damage


def add(path, where, amount):
    return put(path, where, lambda old: old + amount)


def swap(**fields):
    return lambda schedule: replace(schedule, **fields)


def both(first, second):
    return lambda schedule: second(first(schedule))


def hours(*chosen):
    return np.isin(np.arange(24), chosen)
