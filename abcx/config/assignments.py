"""The `[LABEL.]KEY=VALUE` syntax that --set and --param share."""

import re
from dataclasses import dataclass, replace

from abcx.config.nodes import Node, normal_key
from abcx.config.yaml import reader
from abcx.errors import InputError

_SYNTAX = re.compile(r"\s*(?:(?P<label>.+?)\.)??(?P<key>[^\W\d][\w-]*)\s*=(?P<value>.*)", re.DOTALL)


@dataclass(frozen=True)
class Assignment:
    """A value for one key, of the variant `label` if one is named. `node` holds the value as typed."""

    label: str | None
    node: Node

    @property
    def key(self) -> str:
        return normal_key(self.node.key)


def split(text: str, option: str, example: str) -> Assignment:
    """Take `text` apart. `option` and `example` are for messages."""
    where = f"{option} {text}"
    match = _SYNTAX.fullmatch(text)
    if not match or not match["value"].strip():
        raise InputError(f"{where}: this needs a name, '=' and a value, as in {option} {example}.")
    return Assignment(match["label"], Node(match["value"].strip(), where, match["key"]))


def as_value(node: Node) -> Node:
    """Read brackets and quotes as a config would. Other text, such as a path, stays as it is."""
    if node.value[0] not in "[\"'":
        return node
    value = reader.parse(node.value, node.where, numbered=False)
    if value.value == "":
        raise node.error(f"{node.key} is empty. Give it a value.")
    return replace(value, key=node.key)


def setting(text: str) -> Assignment:
    """One --set."""
    assignment = split(text, "--set", "limit=100")
    return replace(assignment, node=as_value(assignment.node))
