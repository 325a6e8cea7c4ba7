"""GML: `directed`, each node's `id` (a number or text) and `name` or `label`, and the attributes of both."""

import html
import re
from collections.abc import Iterator
from typing import Any

from netmoments._text import quoted
from netmoments.network import Network
from netmoments.readers.formats.records import Records, one_of
from netmoments.readers.reading import Reading

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
Pairs = list[tuple[str, Any]]


def read(data: bytes, reading: Reading) -> Network:
    tokens = (match[0] for match in _TOKEN.finditer(data.decode()) if match[0][0] != "#")
    graphs = [value for key, value in _nested_pairs(tokens) if key == "graph" and isinstance(value, list)]
    pairs = one_of([(str(_scalars(graph).get("name", "")), graph) for graph in graphs], reading)
    graph = Records()
    graph.is_from_igraph = data.startswith(b'Creator "igraph')
    directed = _scalars(pairs).get("directed", 0)
    for key, value in pairs:
        fields = _scalars(value) if isinstance(value, list) else {}
        if key == "node":
            graph.add_node(fields.get("id", fields.get("label")), fields)
        elif key == "edge":
            graph.add_edge(fields.get("source"), fields.get("target"), fields, fields.get("directed", directed) == 1)
    return graph.network(["name", "label"], reading)


def _nested_pairs(tokens: Iterator[str]) -> Pairs:
    """The file as a list of keys and values, in which a value between brackets is such a list again."""
    open_lists: list[Pairs] = [[]]
    for key in tokens:
        if key == "]" and len(open_lists) > 1:
            open_lists.pop()
            continue
        value = next(tokens, "]")
        if value == "]" or not (key[0].isalpha() or key[0] == "_"):
            raise ValueError(f"{quoted(key)} is not a GML key with a value; mend it, or the file is truncated")
        if value == "[":
            inner: Pairs = []
            open_lists[-1].append((key, inner))
            open_lists.append(inner)
        else:
            open_lists[-1].append((key, _scalar(value)))
    if len(open_lists) > 1:
        raise ValueError("a [ is never closed, so it seems truncated; save it again")
    return open_lists[0]


def _scalar(token: str) -> Any:
    if token[0] == '"':
        return html.unescape(token.strip('"'))
    for number in (int, float):
        try:
            return number(token)
        except ValueError:
            continue
    return token


def _scalars(pairs: Pairs) -> dict[str, Any]:
    return {key: value for key, value in pairs if not isinstance(value, list)}
