"""What a worker's process sends back. A case that it was given goes by reference, as it may be megabytes."""

import io
import pickle
from collections.abc import Sequence
from typing import Any


def packed(news: object, arguments: Sequence[object]) -> bytes:
    """Only a frozen record among the job's `arguments` is sure to be as its caller has it."""
    places = {id(each): at for at, each in enumerate(arguments) if _is_frozen(each)}

    class Packer(pickle.Pickler):
        def persistent_id(self, part: object) -> int | None:
            return places.get(id(part))

    Packer(stream := io.BytesIO()).dump(news)
    return stream.getvalue()


def unpacked(content: bytes, arguments: Sequence[object]) -> Any:
    class Unpacker(pickle.Unpickler):
        def persistent_load(self, place: int) -> object:
            return arguments[place]

    return Unpacker(io.BytesIO(content)).load()


def _is_frozen(argument: object) -> bool:
    return bool(getattr(type(argument), "model_config", {}).get("frozen"))
