"""What the name of a column says about it.

Most patterns here are for `matches`, which compares a name in lower case and without its blanks and punctuation, so
that `Source ID` is `sourceid`. Those that start with `(?i)`, and NO_LABEL, also serve for a name as it is written.
"""

import re
from collections.abc import Sequence
from typing import Any

from netmoments.readers.cells.words import TOTALS
from netmoments.readers.fields.names import matches

SOURCE = re.compile(r"(source|src|from|ego|sender|origin)(node|vertex)?(id|name)?|(node|vertex|id)(1|a|from)")
TARGET = re.compile(
    r"(target|tgt|dst|dest|destination|to|alter|receiver|recipient)(node|vertex)?(id|name)?|(node|vertex|id)(2|b|to)"
)
SUMMARY = re.compile(  # of a row or a column of a matrix
    r"(?i)(^|[\W_]|sub|row|col)(tot(als?|ale|aal|aux)|gesamt|summe|sums?|abundances?|mean|average)($|[\W_])|^[Σ∑]$"
)
PERHAPS_SUMMARY = re.compile(  # which may also be the label of a node
    r"all|n|no|tot|avg|counts?|freq(uency)?|(in|out)?(degree|strength)|richness|max|sd|std|median|(number|num|n)of.*|choices.*|abund"
)
# A column of these beside an incidence matrix describes the rows, and is no node.
ATTRIBUTE = re.compile(r"sex|gender|age|year|site|plot|transect|class|grade|group|code|effort")
NO_LABEL = re.compile(r"\((blank|leer|vide)\)")  # in a pivot table
# The words of a column that says whether each listed pair is a tie.
ANSWERS = {"y", "n", "t", "f", "j", "ja", "nein", "nee", "oui", "non", "si", "sí", "no", "present", "absent", "x", ""}
FOOTNOTE = re.compile(r"(?i)(sources?|notes?|key|legend|data|n\.?b\.?)\s*:|\*+\s*\w+ \w")
PART_OF_A_NAME = re.compile(r".*(genus|(first|given|fore|last|family|sur)name).*")
KIND = re.compile("type")  # under which Gephi writes Directed or Undirected
ROW_NUMBER = re.compile(r"|unnamed0|index|row|no|nr|(edge)?id")
NOT_AN_END = re.compile(
    r".*(time|timestamp|(?<!candi)(?<!man)date|year|month|weight|(?<!ac)count|score|rating)|t|ts|w|day|week|wave|onset|terminus"
    r"|layer(id)?|duration|frequency"
)
NODE = re.compile(  # heads a column of nodes
    r"(?i)(node|vertex|name|id|user|person|actor|author|friend|gene|protein|start|end|head|tail|parent|child"
    r"|predator|prey|consumer|resource|caller|callee|citing|cited|follower|followee|pre|post|plant|pollinator|host"
    r"|exporter|importer|parasite|item|regulator|tf|target|source|species|label|key|index"
    r"|von|nach|quelle|ziel|de|cible|origen|destino|[abijuvxy])([\s_.-]?(id|name|[ab]))?"
)
# The two kinds of node that two-mode lists are most often about.
_AGENT = re.compile(
    r"(user|customer|client|reviewer|person|people|member|author|actor|director|student|player|employee|inventor"
    r"|plant|host|site|drug|gene|document|doc|country|patient|woman|women|listener|buyer)s?(id|name|species)?"
)
_THING = re.compile(
    r"(item|product|movie|film|book|song|track|artist|paper|article|publication|event|course|club|group|team|board"
    r"|company|patent|project|pollinator|visitor|parasite|disease|word|term|tag|page|venue|species)s?(id|name|species)?"
)
_HEADS_NODES = re.compile(  # further headings for the labels in a table of nodes
    r"(?i)(neuron|cell|region|roi|parcel|student|pupil|participant|subject|respondent|specie|taxon|member|country"
    r"|airport|station|character)([\s_.-]?(id|name|label))?"
)
_STRATUM = re.compile(
    r"(subject|participant|session|run|visit|wave|condition|group|school|class|site|cohort|study|trial)(id|no)?"
)
_PLACE = re.compile(r"(site|country)s?(id|name)?")
_LABEL = re.compile(r"(node|vertex|subject|participant|respondent|pupil|ego|sample|plot|region|roi)?(id|no|code)?")
MOST_WORDS = 5  # in a label
WIDEST_PLAIN_EDGE_LIST = 4  # source, target, weight and time


def find(pattern: re.Pattern[str], names: Sequence[Any]) -> int | None:
    """The place of the first name that matches, or None."""
    return next((place for place, name in enumerate(names) if matches(pattern, name)), None)


def named_ends(names: Sequence[Any]) -> tuple[int, int] | None:
    """The columns that are called source and target, or the like. `id1, id2, id3` head a matrix instead."""
    source = find(SOURCE, names)
    target = find(TARGET, names)
    if source is None or target is None:
        return None
    return None if len(names) > source + 2 and is_series(names[source : source + 3]) else (source, target)


def names_a_stratum(name: Any) -> bool:
    """Whether a column of that name would say which of many networks a row is of, or only number the rows."""
    return matches(_STRATUM, name) or matches(ROW_NUMBER, name)


def two_mode_ends(names: Sequence[Any]) -> tuple[int, int] | None:
    """Two of the first columns that are named for different kinds of node, such as user and item."""
    names = names[: WIDEST_PLAIN_EDGE_LIST + 2]
    agents = [place for place, name in enumerate(names) if matches(_AGENT, name)]
    # In `site, plant, pollinator` the site is only where the others met, so it comes last.
    agent = min(agents, key=lambda place: matches(_PLACE, names[place]), default=None)
    thing = find(_THING, names)
    return None if agent is None or thing is None else (min(agent, thing), max(agent, thing))


def has_same_headings(row: Sequence[str], header: Sequence[str]) -> bool:
    """Whether a row holds the header's cells, in any case and any order, as where two files were joined."""
    return sorted(map(str.casefold, row)) == sorted(map(str.casefold, header))


def is_header_again(row: Sequence[str], header: Sequence[str], where: str) -> bool:
    """Whether a row repeats the header. One that heads the columns otherwise is refused; `where` is its place."""
    if list(map(str.casefold, row)) == list(map(str.casefold, header)):
        return True
    if has_same_headings(row, header) or (named_ends(header) and named_ends(row)):
        raise ValueError(
            f"{where} looks like the header of another file, with other columns; "
            "give joined files the same columns in the same order"
        )
    return False


def is_no_node(label: str) -> bool:
    """Whether an end that occurs once, in the first or last row of a list, marks a row of totals or a note."""
    return bool(TOTALS.fullmatch(label) or FOOTNOTE.match(label))


def names_labels(name: Any) -> bool:
    """Whether a column of that name would hold labels, even if they are numbers."""
    return any(matches(kind, name) for kind in (ROW_NUMBER, _AGENT, _LABEL))


def names_a_node(name: str) -> bool:
    """Whether it is a familiar heading for the labels in a table of nodes."""
    bare = name.lstrip("# ").removesuffix("s")
    return bool(NODE.fullmatch(bare) or _HEADS_NODES.fullmatch(bare))


def heads_labels(cell: str) -> bool:
    """Whether a cell is surely such a heading. A single letter is likelier a label."""
    return len(cell) > 1 and names_a_node(cell)


def stem(label: Any) -> str:
    """A label without its final number or letter: `node` for both `node2` and `node_b`."""
    return re.sub(r"[\s_.-]*[0-9]+$|[\s_.-][A-Za-z]$", "", str(label))


def is_series(names: Sequence[Any]) -> bool:
    """Whether these are different numberings of one word, such as `friend1, friend2`."""
    if len(names) < 2 or len(set(names)) < len(names):
        return False
    stems = set(map(stem, names))
    return len(stems) == 1 and stems != {""}
