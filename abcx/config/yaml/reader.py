"""YAML text -> nodes.

The tree is built from PyYAML's events, so no constructor runs and no loader is altered. Every scalar stays
text until its key says what it is: `010` is ten, `2e5` is a number, and a label `no` is a word.
"""

import re
from dataclasses import replace
from typing import NamedTuple

import yaml

from abcx.config import limits
from abcx.config.nodes import Node, add_field, ambiguous_commas
from abcx.config.yaml import syntax
from abcx.errors import InputError

_EMPTY = ("", "~", "null", "Null", "NULL")
_HARMLESS_TAG = re.compile(r"tag:yaml\.org,2002:(str|int|float|bool|null|seq|map|merge)")
_CURLY_QUOTED = re.compile("[\u201c\u201e](.*)[\u201d\u201c]|\u2018(.*)\u2019")
_DIGITS = re.compile(r"[+-]?\d+(,\d+)*")
_MORE_DIGITS = re.compile(r"\d+([eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+")


def parse(text: str, origin: str, *, numbered: bool = True) -> Node:
    """The one document in `text`. Places read `origin, line N`, or just `origin` if not `numbered`."""
    text = syntax.tidy(text, origin)
    reader = _YamlReader(text, origin, numbered)
    try:
        return reader.document()
    except yaml.YAMLError as error:
        line, message = syntax.explain(error, text)
        raise InputError(f"{reader.place(line)}: {message}") from None


class _Child(NamedTuple):
    node: Node
    after_comma: bool  # directly, with no space
    continues_digits: bool  # only that comma parts its digits from those before, as 000 in 120,000


class _YamlReader:
    def __init__(self, text: str, origin: str, numbered: bool) -> None:
        self.text, self.origin, self.numbered = text, origin, numbered
        self.events = yaml.parse(text, Loader=yaml.BaseLoader)
        self.anchors: dict[str, tuple[Node, int, int]] = {}  # with the node's size and height
        self.size = 0
        self.deepest = 0

    def place(self, line: int) -> str:
        return f"{self.origin}, line {line + 1}" if self.numbered else self.origin

    def document(self) -> Node:
        root = Node(None, self.place(0))
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, 0)
                if node.value is None:
                    continue
                if root.value is not None:
                    raise node.error("a second YAML document starts here. Remove the '---' above it.")
                root = node
        return root

    def node(self, event: yaml.Event, depth: int) -> Node:
        assert isinstance(event, yaml.NodeEvent) and event.start_mark is not None
        where = self.place(event.start_mark.line)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise InputError(
                    f"{where}: *{event.anchor} has no complete anchor &{event.anchor} above it. "
                    "Add one, or put the text in quotes."
                )
            node, size, height = self.anchors[event.anchor]
            self.count(size, depth + height, where)
            return replace(node, where=where)
        tag = getattr(event, "tag", None)
        if tag and not _HARMLESS_TAG.fullmatch(tag):
            raise InputError(f"{where}: a config takes no YAML tags. Remove '{tag}', or put it in quotes.")
        size_before, deepest_before, self.deepest = self.size, self.deepest, 0
        self.count(1, depth, where)
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event)
            node = Node(value, where, null=value is None and bool(event.value), bare=not event.style)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = self.sequence(where, depth + 1)
        else:
            node = self.mapping(where, depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = node, self.size - size_before, self.deepest - depth
        self.deepest = max(self.deepest, deepest_before)
        return node

    def count(self, size: int, depth: int, where: str) -> None:
        self.size += size
        self.deepest = max(self.deepest, depth)
        if depth > limits.NESTING:
            raise InputError(f"{where}: this nests deeper than the limit of {limits.NESTING} levels.")
        if self.size > limits.VALUES:
            raise InputError(
                f"{where}: with its aliases written out, the config is over the limit of "
                f"{limits.VALUES:,} values."
            )

    def children(self, depth: int) -> list[_Child]:
        """The nodes up to the end of the collection that has just begun."""
        children = []
        digits_end = None  # of the last scalar that was only digits
        for event in self.events:
            if isinstance(event, yaml.CollectionEndEvent):
                break
            assert event.start_mark and event.end_mark
            before = event.start_mark.index - 1
            after_comma, continues = self.text[before : before + 1] == ",", False
            if isinstance(event, yaml.ScalarEvent) and not event.style:
                continues = after_comma and before == digits_end and bool(_MORE_DIGITS.fullmatch(event.value))
                if _DIGITS.fullmatch(event.value):
                    digits_end = event.end_mark.index
            children.append(_Child(self.node(event, depth), after_comma, continues))
        return children

    def sequence(self, where: str, depth: int) -> Node:
        """YAML splits [120,000] in two. Join what can only be one number, and refuse what may be.

        In [1,-2,3] every comma separates. In [1, -2,3] the writer has two kinds of comma, so -2,3 may be one.
        """
        children = self.children(depth)
        some_spaced = not all(child.after_comma for child in children[1:])
        groups: list[list[Node]] = []
        for child in children:
            if child.continues_digits:
                groups[-1].append(child.node)
            else:
                groups.append([child.node])
        items, run_together = [], ""
        for group in groups:
            if len(group) > 1:
                text = ",".join(node.value for node in group)
                leading_zero = any(re.match(r"0\d", node.value) for node in group[1:])
                thousands = _THOUSANDS.fullmatch(text)
                if leading_zero and thousands:
                    group = [replace(group[0], value=text.replace(",", ""))]
                elif leading_zero or (some_spaced and (thousands or len(group) == 2)):
                    raise group[0].error(ambiguous_commas(text))
                elif thousands:
                    run_together = text
            items += group
        return Node(items, where, run_together=run_together)

    def mapping(self, where: str, depth: int) -> Node:
        pairs: list[Node] = []
        children = self.children(depth)
        for first, second in zip(children[::2], children[1::2], strict=True):
            key, value = first.node, second.node
            if first.continues_digits and value.value is None:
                # YAML reads {pr: 0,4} as pr: 0 and an empty key 4.
                pairs[-1] = replace(pairs[-1], value=f"{pairs[-1].value},{key.value}")
            elif not isinstance(key.value, str):
                raise key.error("a key must be a word, as in 'runs: 30'. Check the braces and colons.")
            elif value.value is None and (fix := syntax.slip(key.value)):
                raise key.error(f"'{key.value}' is a key with no value. {fix}")
            else:
                pairs.append(replace(value, where=key.where, key=key.value.strip()))
        fields: dict[str, Node] = {}
        for pair in pairs:
            add_field(fields, pair)
        if merge := fields.pop("<<", None):
            for source in merge.items():
                if not isinstance(source.value, dict):
                    raise merge.error("<< takes the alias of a mapping, as in '<<: *defaults'.")
                for name, node in source.value.items():
                    fields.setdefault(name, node)
        return Node(fields, where)


def _scalar(event: yaml.ScalarEvent) -> str | None:
    if event.style:
        return event.value
    if match := _CURLY_QUOTED.fullmatch(event.value):
        return match[1] or match[2]
    return None if event.value in _EMPTY else event.value
