"""Recognises a graph whose nodes were numbered anew, and the attributes in which it may keep their *names*."""

import re
from collections.abc import Sequence
from typing import Any

# igraph's and rustworkx's from networkx come first, and then those of files.
USUAL_ATTRIBUTES = "_nx_name", "igraphnxname", "__networkx_node__", "name", "label", "id"
_OTHER_ATTRIBUTES = re.compile(
    r"""(?x) (?i: ^(old|orig|original|previous)($|[\W_]) | [\W_](id|label|name)$ | ^(node|vertex|roi)([\W_]?id)?$ )
    | [a-z]I[dD]$"""
)
_OF_COLOURS = re.compile(r"(?i)colou?r|^fill$|^rgba?$|^hex$")
_NUMBER = re.compile(r"\s*[+-]?(\d+[.,]?\d*|\.\d+)([eE][+-]?\d+)?\s*")


def is_called_as_names_are(attribute: Any) -> bool:
    """Whether it is a usual attribute for names, or one such as `old_label`, `cell_id` or `node`."""
    return attribute in USUAL_ATTRIBUTES or bool(_OTHER_ATTRIBUTES.search(str(attribute)))


def are_words(attribute: Any, values: Sequence[Any]) -> bool:
    """Whether its values are all text, and no numbers. Words that all differ are names, unless they are colours."""
    if _OF_COLOURS.search(str(attribute)):
        return False
    return all(isinstance(value, str) and not _NUMBER.fullmatch(value) for value in values)


def are_places(labels: Sequence[Any]) -> bool:
    """Whether the labels only count the nodes in order: from 0, from 1, or from `n0` as igraph's GraphML does."""
    return any(
        all(str(label) == f"{prefix}{number}" for number, label in enumerate(labels, first))
        for prefix, first in (("", 0), ("", 1), ("n", 0))
    )
