"""A config's values, each with the place where it was written, so that an error can point there."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

from abcx import scalars, usercode
from abcx.config import limits
from abcx.errors import InputError, unknown

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_SCALARS = (type(None), bool, int, float, str)
_MOST_ARGS_STORED = 100


@dataclass(frozen=True)
class Node:
    """A scalar (None when left empty), a list of nodes, or a dict of nodes by normal key."""

    value: Any
    where: str
    key: str = ""  # as typed; a list's items have the key of the list
    run_together: str = ""  # items of this list that could also be one number, as in [12,500]
    null: bool = False  # empty because it says null, ~ or None, which may be meant as "none"
    bare: bool = False  # text that YAML had without quotes

    def error(self, message: str) -> InputError:
        return InputError(f"{self.where}: {message}")

    @contextmanager
    def blamed(self, fields: Mapping[str, Node] | None = None) -> Iterator[None]:
        """Put a place on an InputError: that of the field which its key names, or else this node's."""
        try:
            yield
        except InputError as error:
            culprit = (fields or {}).get(normal_key(error.key or ""), self)
            raise culprit.error(str(error)) from None

    def plain(self) -> Any:
        """The value without its places."""
        if normal_key(self.key) == "args":
            return self._typed()
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return self.value

    def _typed(self) -> Any:
        """As `plain`, for a user's own code: keys are as typed, and bare numbers and flags are not text."""
        if isinstance(self.value, dict):
            return {node.key: node._typed() for node in self.value.values()}
        if isinstance(self.value, list):
            if self.run_together:
                raise self.error(ambiguous_commas(self.run_together))
            return [node._typed() for node in self.value]
        if self.bare and isinstance(self.value, str):
            if self.value.lower() in ("true", "false"):
                return self.flag()
            if re.fullmatch(r"[+-]?\d{1,40}", self.value, re.ASCII):
                return int(self.value)
            with suppress(InputError):
                return scalars.real(self.value, self.key)
        return self.value

    def scalar(self) -> Any:
        if isinstance(self.value, list) and len(self.value) == 1:
            return self.value[0].scalar()
        if isinstance(self.value, list):
            raise self.error(f"{self.key} takes one value, not a list. Keep one.")
        if isinstance(self.value, dict):
            raise self.error(f"{self.key} takes one value, not keys. Check the indentation and the braces.")
        return self.value

    def text(self) -> str:
        value = self.scalar()
        if value is None or not str(value).strip():
            raise self.error(f"{self.key} is empty. Give it a value.")
        return str(value).strip()

    def example(self) -> str:
        """The value for a message that shows how to write it, if it is a plain word or number."""
        text = str(self.value)
        return text if self.value is not None and re.fullmatch(r"[\w.+-]{1,20}", text) else "..."

    def label(self) -> str:
        """Text that names something. macOS stores accents apart from their letters, so they are joined."""
        text = unicodedata.normalize("NFC", self.text())
        if _UNPRINTABLE.search(text) or len(text) > limits.LABEL_LENGTH:
            raise self.error(
                f"{self.key} must be one line of at most {limits.LABEL_LENGTH} printable characters."
            )
        return text

    def whole(self, least: int, most: int) -> int:
        value = self.scalar()
        with self.blamed():
            number = scalars.whole(value, self.key)
        if not least <= number <= most:
            raise self.error(f"{self.key} is {value}, but must be from {least} to {most:,}.")
        return number

    def flag(self) -> bool:
        value = self.scalar()
        with self.blamed():
            return scalars.flag(value, self.key)

    def items(self, separator: str = ",") -> list[Node]:
        """A list's items. One item stands for a list, and so does text with `separator` in it."""
        if isinstance(self.value, list):
            nodes = self.value
        elif isinstance(self.value, str):
            nodes = [replace(self, value=part.strip() or None) for part in self.value.split(separator)]
        else:
            nodes = [self]
        return [replace(node, key=self.key) for node in nodes if node.value is not None]

    def counts(self, most: int) -> list[int]:
        """A list of whole numbers from 1 up. In text, only a comma and a space separate two of them."""
        if self.run_together:
            raise self.error(ambiguous_commas(self.run_together))
        return [item.whole(1, most) for item in self.items(", ")]

    def fields(self, valid: Collection[str] | None = None) -> dict[str, Node]:
        """A mapping's entries. Given the `valid` keys, others are refused and empty ones are left out."""
        if not isinstance(self.value, dict):
            raise self.error(f"{self.key} must hold 'key: value' pairs, with a space after each colon.")
        if valid is None:
            return dict(self.value)
        for key, node in self.value.items():
            if key not in valid:
                raise node.error(str(unknown("key", node.key, valid)))
        return filled(self.value)

    def entry(self, example: str) -> dict[str, Node]:
        """The fields of an item that is either a name or a mapping."""
        if isinstance(self.value, list):
            raise self.error(f"an item of {self.key} is a list. Write a name, or {example}.")
        if isinstance(self.value, dict):
            return self.fields()
        return {"name": replace(self, key="name")}


def filled(fields: Mapping[str, Node]) -> dict[str, Node]:
    """The fields that were not left empty."""
    return {key: node for key, node in fields.items() if node.value is not None and node.value != ""}


def normal_key(key: str) -> str:
    """`Food-Sources` and `food sources` both mean `food_sources`."""
    return re.sub(r"[-\s]+", "_", key.strip().lower())


def ambiguous_commas(text: str) -> str:
    return (
        f"'{text}' could be one number or several. Put a space after each comma that separates items, "
        "and write numbers without commas, as in 0.5 or 12500."
    )


def add_field(fields: dict[str, Node], node: Node) -> None:
    """Add a node under its key, unless the mapping has that key already."""
    key = normal_key(node.key)
    if key in fields:
        raise node.error(f"the key '{node.key}' is repeated (first at {fields[key].where}). Keep one.")
    fields[key] = node


def from_python(value: object, where: str, key: str = "") -> Node:
    """The nodes of a config, or of one option, that a Python caller passed.

    A function becomes a reference to it, and so do `args` that JSON cannot hold.
    """
    count, adoption = 0, usercode.Adoption()

    def convert(value: Any, where: str, key: str, depth: int) -> Node:
        nonlocal count
        count += 1
        if depth > limits.NESTING or count > limits.VALUES:
            raise InputError(
                f"{where}: a config may nest {limits.NESTING} deep and hold {limits.VALUES:,} values."
            )
        role = normal_key(key)
        if role == "args" and not isinstance(value, _SCALARS):
            args = tuple(value) if isinstance(value, list | tuple) else (value,)
            return Node(args if _is_json(args) else adoption.reference(args, role), where, key)
        if depth and (
            callable(value) or (role in ("constraints", "equalities") and _is_scipy_constraint(value))
        ):
            return Node(adoption.reference(value, role), where, key)
        if hasattr(value, "lb") and hasattr(value, "ub"):  # SciPy's Bounds
            return Node(value, where, key)
        if hasattr(value, "tolist"):
            value = value.tolist()
        if isinstance(value, Mapping):
            fields: dict[str, Node] = {}
            for name, item in value.items():
                add_field(fields, convert(item, f"{where}[{name!r}]", str(name), depth + 1))
            return Node(fields, where, key)
        if isinstance(value, list | tuple | range):
            items = [convert(item, f"{where}[{i}]", key, depth + 1) for i, item in enumerate(value)]
            return Node(items, where, key)
        return Node(
            os.fspath(value) if isinstance(value, os.PathLike) else value, where, key, null=value is None
        )

    root = convert(value, where, key, 0)
    with root.blamed():
        adoption.finish()
    return root


def _is_scipy_constraint(constraint: object) -> bool:
    return hasattr(constraint, "lb") or isinstance(constraint, Mapping)


def _is_json(value: object, depth: int = 0) -> bool:
    """Whether `args` are small and plain enough to be stored as they are. A subclass would lose its type."""
    if type(value) is dict and all(isinstance(key, str) for key in value):
        items = list(value.values())
    elif type(value) is list or type(value) is tuple:
        items = list(value)
    else:
        return type(value) in _SCALARS
    return depth < 3 and len(items) <= _MOST_ARGS_STORED and all(_is_json(item, depth + 1) for item in items)
