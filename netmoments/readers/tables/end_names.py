"""Which names make a pair of ends, wherever they stand in a header, and which way the arcs run between them.

The *role* of a name is to be the source or the target. *Twins* are two names that differ only in their roles, as
`pre_id` and `post_id` do, or in their numbers, as `gene1` and `gene2` do. The rest of a twin's name is its *subject*.
"""

import collections
import enum
import functools
import itertools
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from netmoments.readers.fields.names import COORDINATES, key, matches, words_of
from netmoments.readers.tables import names as naming

# Each of these words gives a name its role.
_FROM = ("from", "source", "src", "sender", "origin", "regulator", "tf")
_TO = ("to", "target", "tgt", "dst", "dest", "destination", "receiver", "recipient")
# These do so only beside their partners: a post may be one in a blog, and a substrate stands before its product.
_PARTNERS = (
    ("pre", "post"),
    ("upstream", "downstream"),
    ("regulator", "regulated"),
    ("regulator", "gene"),
    ("tf", "gene"),
    ("kinase", "substrate"),
    ("ligand", "receptor"),
    ("caller", "callee"),
    ("exporter", "importer"),
    ("ego", "alter"),
    ("sending", "receiving"),
    ("departure", "arrival"),
    *itertools.product(("actor", "giver", "initiator", "donor", "aggressor"), ("recipient", "receiver", "victim")),
)
# These do so only as whole words beside a subject, as in `start_station` and `iso3_o`.
_SHORT_PARTNERS = (("start", "end"), ("dep", "arr"), ("orig", "dest"), ("o", "d"))
# These usually run from the first to the second, but ideas, news and deference run the other way.
# The last alternative is as in `groomer groomee`.
_CUSTOMARY = re.compile(r"citing cited|winner loser|reporter partner|(\w{3,})[eo]r \1e[ed]")
# These make a pair too, but fields differ on which way it runs.
_WITHOUT_DIRECTION = (
    {"row", "col"},
    {"row", "column"},
    {"i", "j"},
    {"u", "v"},
    {"head", "tail"},
    {"parent", "child"},
    {"predator", "prey"},
    {"consumer", "resource"},
    {"bait", "prey"},
)
_SURELY_A_TARGET = re.compile(r"(body|root|neuron|cell)?(id)?post(synaptic|syn|pt)?(body|root|neuron|cell)?(id|name)?")
_NODES_OF_ANY_ROLE = {"gene", "actor", "substrate"}  # which say nothing without their partners
_VAGUE = re.compile(r"x|y|start|end|id|index|key|label|name|subject|participant")  # which often head no ends
# A name that ends in one of these describes a tie or an end, and is none itself.
_TRAITS = {"type", "types", "kind", "class", "category", "group", "sign", "effect", "mode", "sex", "gender", "age"}
_TRAITS |= {"side", "hemisphere", "size", "degree", "length", "nt", "rank", "elo", "points", "frame"}
_TRAITS |= {"position", "pos", "x", "y", "z", *COORDINATES}
_MOST_COLUMNS = 100  # among which pairs are sought


class Sureness(enum.IntEnum):
    """How surely two names are those of the ends. The greater is the surer."""

    TRAITS = 0  # `pre_type, post_type`
    FAMILIAR = 1  # `user, friend` or `fish1, fish2`
    TWINS = 2  # `pre, post`


class NamedPair(NamedTuple):
    """Two columns whose names make a pair, from left to right."""

    places: tuple[int, int]
    sureness: Sureness


def pairs(names: Sequence[Any]) -> tuple[NamedPair, ...]:
    """All the pairs of names that could be those of the ends, the surest first.

    >>> [pair.places for pair in pairs(["post_type", "pre", "count", "pre_type", "post"])]
    [(1, 4), (0, 3)]
    """
    return _pairs(tuple(map(str, names[:_MOST_COLUMNS])))


@functools.lru_cache(maxsize=64)  # the files of a collection share their header
def _pairs(names: tuple[str, ...]) -> tuple[NamedPair, ...]:
    n_with_stem = collections.Counter(map(naming.stem, names))
    places = [place for place, name in enumerate(names) if n_with_stem[naming.stem(name)] <= 2 or _has_a_role(name)]
    twins = [(left, right) for left, right in itertools.combinations(places, 2) if are_twins(names[left], names[right])]
    have_a_twin = set(itertools.chain(*twins))
    familiar = {place for place in places if _is_familiar(names[place])}
    found = [NamedPair(pair, Sureness.TRAITS if names_a_trait(names[pair[0]]) else Sureness.TWINS) for pair in twins]
    for left, right in itertools.combinations(places, 2):
        are_alike = _are_numbered(names[left], names[right]) or {left, right} <= familiar
        if are_alike and have_a_twin.isdisjoint((left, right)):
            found.append(NamedPair((left, right), Sureness.FAMILIAR))
        elif naming.is_series([names[left], names[right]]) and names_a_trait(naming.stem(names[left])):
            found.append(NamedPair((left, right), Sureness.TRAITS))
    return tuple(sorted(found, key=lambda pair: -pair.sureness))


def twins_in_a_row(cells: Sequence[str]) -> tuple[int, int] | None:
    """The places of twins that show a row to be a header. Those with digits do not, as `gene1, gene2` may be nodes."""
    for pair in pairs(cells):
        both = "".join(key(cells[place]) for place in pair.places)
        if pair.sureness is Sureness.TWINS and len(both) > 2 and not any(map(str.isdigit, both)):
            return pair.places
    return None


def are_twins(first: Any, second: Any) -> bool:
    """Whether the names make a pair, in either order. So do two opposite roles, as in `TF, target_gene`."""
    if _differ_in_roles(first, second) or _differ_in_roles(second, first):
        return True
    if set(words_of(first)) ^ set(words_of(second)) in _WITHOUT_DIRECTION:
        return True
    if are_against_custom(first, second) or are_against_custom(second, first):
        return True
    if _are_numbered(first, second):
        return naming.names_a_node(naming.stem(first))
    has_opposite_roles = _sense(first) * _sense(second) < 0
    return has_opposite_roles and _is_only_a_node(first) and _is_only_a_node(second)


def _are_numbered(first: Any, second: Any) -> bool:
    """Whether they are two numberings of one word, as `fish1, fish2` are, and `post, post_x` are not."""
    is_a_series = naming.is_series([first, second]) and bool(words_of(naming.stem(first)))
    return is_a_series and not (names_a_trait(first) or names_a_trait(second))


def _differ_in_roles(source: Any, target: Any) -> bool:
    """Whether they are one name but for a word for the source in the first, and one for the target in the second."""
    has_a_subject = len(words_of(source)) > 1
    if has_a_subject and _own_words(source, target) in _SHORT_PARTNERS:
        return True
    return bool(_pattern_of_twins().fullmatch(f"{key(source)} {key(target)}"))


@functools.cache  # it is long, and so is not compiled at every start
def _pattern_of_twins() -> re.Pattern[str]:
    """Two keys with a blank between them, which have the same text before and after a pair of partners."""
    partners = [("|".join(_FROM), "|".join(_TO)), *_PARTNERS]
    alternatives = (
        rf"(?P<a{place}>\w*)(?:{source})(?P<b{place}>\w*) (?P=a{place})(?:{target})(?P=b{place})"
        for place, (source, target) in enumerate(partners)
    )
    return re.compile("|".join(alternatives))


def _own_words(first: Any, second: Any) -> tuple[str, str]:
    """The words of each name that the other lacks."""
    ours = words_of(first)
    theirs = words_of(second)
    return " ".join(word for word in ours if word not in theirs), " ".join(word for word in theirs if word not in ours)


def _has_a_role(name: str) -> bool:
    return bool(_sense(name)) or not {"pre", "post"}.isdisjoint(words_of(name))


def _is_only_a_node(name: Any) -> bool:
    """Whether each word is a role or a word for a node, as in `target_gene_id`."""
    return all(word in (*_FROM, *_TO) or naming.heads_labels(word) for word in words_of(name))


def _is_familiar(name: Any) -> bool:
    needs_its_twin = key(name) in ("pre", "post")
    says_too_little = needs_its_twin or _VAGUE.fullmatch(key(name)) or names_a_trait(name)
    return not says_too_little and naming.names_a_node(naming.stem(name))


def have_nodes_for_subject(first: Any, second: Any) -> bool:
    """Whether these twins have no subject, or one that is a word for a node. `from_city, to_city` may describe them."""
    subject = [word for word in words_of(first) if word in words_of(second)]
    return not subject or naming.heads_labels(subject[-1])


def names_a_trait(name: Any) -> bool:
    """Whether a column of that name describes the ties or their ends, as `effect` and `pre_type` do."""
    words = [word for word in words_of(name) if word not in ("pre", "post", "id", *_FROM, *_TO)]
    return bool(words) and words[-1] in _TRAITS


def _sense(name: Any) -> int:
    """1 for a name that has a word for the source, -1 for one that has a word for the target, and otherwise 0."""
    words = words_of(name)
    return any(word in _FROM for word in words) - any(word in _TO for word in words)


def direction(first: Any, second: Any) -> int:
    """How many of two names say that the first column holds the sources, less how many say the opposite.

    >>> direction("from_account", "to_account"), direction("account", "sender"), direction("toacc", "fromacc")
    (2, -1, -2)
    """
    if _differ_in_roles(first, second):
        return 2
    if _differ_in_roles(second, first):
        return -2
    return _sense(first) - _sense(second)


def are_against_custom(source: Any, target: Any) -> bool:
    """Whether arcs between columns of these names usually run the other way."""
    return bool(_CUSTOMARY.fullmatch(" ".join(_own_words(target, source))))


def role(name: Any) -> int:
    """1 if a name is that of the sources, -1 if it is that of the targets, and otherwise 0. It has no partner to help.

    >>> role("bodyId_pre"), role("Receiver"), role("downstream"), role("id")
    (1, -1, -1, 0)
    """
    if key(name) in _NODES_OF_ANY_ROLE:
        return 0
    if matches(_SURELY_A_TARGET, name) or any(key(name) == target for _, target in _PARTNERS):
        return -1
    if matches(_SURELY_A_TARGET, key(name).replace("pre", "post")) or any(key(name) == word for word, _ in _PARTNERS):
        return 1
    return _sense(name)
