"""How the rest of the code finds a kind of asset's or a strategy's model, view and audit rules."""

import importlib
import inspect
from abc import ABC
from typing import Any, ClassVar, Self


class Role(ABC):
    """A role is a class that names its `module`. Each spec then has one subclass, which says what it is `of`.

    The module is imported on first use, so that reading a case never loads the solver. In its name, {package}
    is the spec's package and {folder} the last part of that.
    A role with no abstract method is its own default.
    """

    _module: ClassVar[str]
    _players: ClassVar[dict[type, Any]]

    def __init_subclass__(cls, *, module: str = "", of: type | None = None, **others: Any) -> None:
        super().__init_subclass__(**others)
        if module:
            cls._module, cls._players = module, {}
        if of:
            cls._players[of] = cls

    @classmethod
    def of(cls, spec: type) -> type[Self]:
        if spec not in cls._players and (package := spec.__module__.rpartition(".")[0]):
            module = cls._module.format(package=package, folder=package.rpartition(".")[2])
            try:
                importlib.import_module(module)
            except ModuleNotFoundError as error:
                if error.name != module:
                    raise
        if spec not in cls._players and inspect.isabstract(cls):
            raise NotImplementedError(f"{spec.__name__} has no {cls.__name__}.")
        player: type[Self] = cls._players.get(spec, cls)
        return player
