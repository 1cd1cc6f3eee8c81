"""Whose code it is: a library's, which is known by its name, or the user's own, which is read."""

import site
import sys
import sysconfig
from functools import cache
from importlib.util import find_spec
from pathlib import Path


def library_folders() -> set[Path]:
    """Where pip puts libraries, and the standard one."""
    folders = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib")]
    return {Path(folder).resolve() for folder in folders}


def is_library(module: object) -> bool:
    """Whether the imported module of this name is a library's."""
    top = str(module).partition(".")[0]
    if top == "__main__":
        return False
    if top == "abcx" or top in sys.stdlib_module_names:
        return True
    file = getattr(sys.modules.get(str(module)), "__file__", None)
    return isinstance(file, str) and _in_library_folder(file)


def is_importable_own(module: str) -> bool:
    """Whether importing this name would give the user's own code. Nothing is imported to find out."""
    top = module.partition(".")[0]
    if is_library(top):
        return False
    if top in sys.modules:
        return True
    spec = find_spec(top)
    if spec is None:
        return False
    places = spec.submodule_search_locations or [str(spec.origin)]
    return not any(map(_in_library_folder, places))


@cache
def _in_library_folder(file: str) -> bool:
    return not library_folders().isdisjoint(Path(file).resolve().parents)
