"""Functions and values that a Python caller puts in a config, as from a notebook, with no file to name."""

import re
from pathlib import Path

from abcx.errors import InputError
from abcx.usercode.contents import Contents
from abcx.usercode.importer import load
from abcx.usercode.pickling import pickle_by_value
from abcx.usercode.released import unrecorded
from abcx.usercode.snapshot import ADOPTED, Snapshot, adopted


class Adoption:
    """One config's objects. They are pickled together, so that they go on sharing their globals."""

    def __init__(self) -> None:
        self._objects: dict[str, object] = {}

    def reference(self, thing: object, role: str) -> str:
        """A reference that stays the same while the object's code and values do. It works after `finish`."""
        inner = getattr(thing, "func", None) or getattr(thing, "function", thing)
        name = re.sub(r"\W", "", str(getattr(inner, "__name__", role)))
        code = Contents({name: thing}).fingerprint()
        reference = f"{ADOPTED}{code}:{name if name.isidentifier() else role}"
        self._objects[reference] = thing
        return reference

    def finish(self) -> None:
        if not self._objects:
            return
        try:
            pickled = pickle_by_value(self._objects)
        except Exception as error:
            names = ", ".join(reference.partition(":")[2] for reference in self._objects)
            raise InputError(
                f"{names} cannot be sent to a worker process ({error}). Make that inside the function, "
                "or put the code in a file and name it, as in model.py:cost."
            ) from None
        for reference in self._objects:
            code = reference.removeprefix(ADOPTED).partition(":")[0]
            adopted[reference] = Snapshot("", "", {}, code, pickled)


def unrecorded_by_release(reference: str) -> list[str]:
    """The code behind an adopted object that abcx 0.2.0 left out of its digest."""
    return unrecorded({reference: load(reference, Path())})
