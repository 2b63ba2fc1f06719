"""Errors whose message is written for the operator."""


class VppError(Exception):
    """Something the operator can act on. It is shown as it is, without a traceback."""


class InputError(VppError):
    """A file, a case or an argument cannot be used as it stands."""


class WriteError(VppError):
    """A file could not be written. Whatever stood at its path is left whole."""


class SolverError(VppError):
    """The solver's process crashed, hung or ran out of memory."""
