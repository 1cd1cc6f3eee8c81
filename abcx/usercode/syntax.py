"""What the text of a Python file says, without running it."""

import ast
import hashlib
import warnings
from functools import lru_cache


@lru_cache(maxsize=256)
def imports_in(text: bytes) -> tuple[str, ...]:
    """Every name that the text might import as a module, inside functions too."""
    tree = _parsed(text)
    names: list[str] = []
    for node in ast.walk(tree) if tree else ():
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parent = "." * node.level + (f"{node.module}." if node.module else "")
            names += [parent + alias.name for alias in node.names]
    return tuple(names)


@lru_cache(maxsize=256)
def syntax_digest(text: bytes, with_docstrings: bool) -> bytes:
    """A digest that comments and layout have no part in. Nor has Python's version, unlike in `ast.dump`."""
    tree = _parsed(text)
    if tree is None:
        return hashlib.sha256(text).digest()
    total, nodes = hashlib.sha256(), list[ast.AST]([tree])
    for node in nodes:
        for field, value in ast.iter_fields(node):
            if value is None or value == [] or field == "kind":  # that is the u of u"text"
                continue
            items = value if isinstance(value, list) else [value]
            items = [item for item in items if with_docstrings or not _is_docstring(item)]
            nodes += [item for item in items if isinstance(item, ast.AST)]
            if items:
                total.update(ascii((field, [*map(_label, items)])).encode())
        total.update(b";")
    return total.digest()


def _label(item: object) -> object:
    if isinstance(item, ast.AST):
        return [type(item).__name__]
    return [hex(item)] if type(item) is int else item  # Python refuses to print a very long integer


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _parsed(text: bytes) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except (SyntaxError, ValueError):
        return None  # loading the file reports this, with its line
