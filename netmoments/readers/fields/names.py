"""What the name of a field says about its role."""

import re
from typing import Any

WEIGHT = re.compile(r"(edge)?weights?|w|wt|value|strength")
SURELY_WEIGHT = re.compile(r"(edge)?weights?")
AMOUNT = re.compile(r"n|(n|num|number)?(counts?|syn(apse)?s?|streamlines|calls|visits)|freq(uency)?|total|amount")
SIGN = re.compile(r"(edge)?signs?|polarity|valence")

_TIMES = {"time", "timestamp", "datetime", "date", "year", "month", "week", "day", "t", "ts"}
_TIMES |= {"timestep", "timepoint", "unixts", "unixtime", "weekday", "dow", "dayofweek", "doy", "hour", "minute"}
_OF_A_MOMENT = {"stamp", "step", "point", "at", "utc"}  # after one of those, or after a word such as `created`
_STAGES = {"yr", "quarter", "season", "period", "round", "trial", "bout", "block", "frame", "step", "tick"}
_STAGES |= {"replicate", "rep", "batch"}
_MOMENTS = {"start", "end", "begin", "stop", "onset", "terminus", "first", "last", "unix", "epoch", "created", "sent"}
_WORDS_OF_TIME = _TIMES | _MOMENTS | {"elapsed", "utc", "tstamp"}
_CODES = {"id", "ids", "idx", "index", "key", "code", "pmid", "pmids", "type", "label", "layer", "group", "wave"}
_CODES |= {"session", "run", "visit", "subject", "condition", "relation", "pubmed", "hs", "sitc"}
_INDEXED = {"edge", "link", "node", "row", "col", "column", "source", "target", "pre", "post", "event"}
COORDINATES = {"lat", "lon", "lng", "latitude", "longitude", "easting", "northing", "utm", "coord", "coordinate"}
_AGGREGATES = {"count", "n", "num", "sum", "total", "avg", "mean", "percent", "pct"}  # as in `count(trip_id)`
_WEAKNESS = re.compile(r"(adj|adjusted)?[pqe](val|value|adj)|p|fdr|rank")
_SAVED_INDEX = re.compile(r"unnamed0\d?|level0")  # as pandas heads row numbers that were saved and read back
_OF_A_CONVERSION = re.compile(r"(igraph)+index|(igraph)?nxmultiedgekey")
_JOINED_ID = re.compile(r"\w+id|(gv|e|edge)key")  # as in `taxid`
_ENDS_LIKE_AN_ID = re.compile(r"\w*(paid|liquid|fluid|solid|lipid|valid|hybrid)|aid|bid|acid|covid")
_PLURAL = re.compile(r"\w{2,}(?<![su])(?<!ic)(?<!i)s")
_MEASURES = {"per", "score", "size", "volume", "duration", "rating", "confidence", "sum", "distance", "flow"}


def key(name: Any) -> str:
    """A name in lower case and without blanks or punctuation, so that `Edge weight` is `edgeweight`.

    The number of the column is left out too, where it stands before the name as in `3)effect`.
    """
    return re.sub(r"^\d+\)(?=\s*[a-z])|[\W_]", "", str(name).lower())


def matches(pattern: re.Pattern[str], name: Any) -> bool:
    """Whether the pattern fits the whole `key` of the name."""
    return bool(pattern.fullmatch(key(name)))


def words_of(name: Any) -> list[str]:
    """The words in `amount_paid`, `amountPaid` or `Amount paid`, in lower case."""
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", str(name))]


def is_left_by_a_conversion(name: Any) -> bool:
    """Whether it holds the numbers that igraph gives the edges on the way to networkx, or back."""
    return matches(_OF_A_CONVERSION, name)


def names_a_code(name: Any) -> bool:
    """Whether its numbers would name things, and measure nothing."""
    if matches(_SAVED_INDEX, name) or is_left_by_a_conversion(name):
        return True
    words = words_of(name)
    if len(words) > 1 and words[0] in _AGGREGATES:
        return False
    if words and words[0] in _STAGES and set(words[1:]) <= {"no", "nr", "num", "number"}:
        return True
    last = words[-1] if words else ""
    if last == "index" and len(words) > 1 and words[-2] not in _INDEXED | _TIMES | _STAGES | _CODES:
        return False  # a measure, such as `similarity_index`
    return last in _CODES or bool(_JOINED_ID.fullmatch(last) and not _ENDS_LIKE_AN_ID.fullmatch(last))


def names_an_amount(name: Any) -> bool:
    """Whether the whole name is a word for an amount, so that its column holds no nodes."""
    return matches(WEIGHT, name) or matches(AMOUNT, name)


def says_how_much(name: Any) -> bool:
    """A wider test, for a field that is known to be no end: it has a word for an amount, or is a plural or a rate."""
    words = words_of(name)
    has_a_word = any(word in _MEASURES or names_an_amount(word) for word in words)
    is_aggregated = len(words) > 1 and words[0] in _AGGREGATES
    return has_a_word or is_aggregated or is_a_plural(name) or "/" in str(name)


def is_a_plural(name: Any) -> bool:
    """Whether it counts things, as `passengers` and `shared_ids` do. A unit in brackets is no part of it."""
    words = words_of(str(name).partition("(")[0])
    return bool(words) and words[-1] not in _TIMES and bool(_PLURAL.fullmatch(words[-1]))


def names_a_coordinate(name: Any) -> bool:
    """Whether its numbers would say where a tie was seen."""
    return not COORDINATES.isdisjoint(words_of(name)) and not says_how_much(name)


def names_a_duration(name: Any) -> bool:
    return not {"duration", "elapsed"}.isdisjoint(words_of(name))


def names_a_weakness(name: Any) -> bool:
    """Whether a greater number would mean a weaker tie, as a greater p-value does."""
    return bool(_WEAKNESS.fullmatch(key(name)))


def names_a_moment(name: Any) -> bool:
    """Whether its numbers would say when a tie was seen, as `year` and `start_time` do."""
    words = words_of(name)
    if "of" in words[1:-1]:  # as in `day_of_week`
        words.remove("of")
    if len(words) > 1 and words[-1] in _OF_A_MOMENT:
        words.pop()
    return bool(words) and set(words) <= _TIMES | _MOMENTS and words != ["last"]


def speaks_of_time(name: Any) -> bool:
    """Whether it may be a moment or a length of time in some unit, as `time_ms` may."""
    words = words_of(name)
    return not _WORDS_OF_TIME.isdisjoint(words) and not says_how_much(name)


def names_an_occasion(name: Any) -> bool:
    """Whether it says when, or in which of several sittings, a tie was seen. Alone, `start` or `end` may be a node."""
    return key(name) in _TIMES | _STAGES | {"session", "run", "visit", "wave"}


def ends_in_a_time(name: Any) -> bool:
    """Whether it may be a moment or an amount, as `contact_time` may. `calls_per_day` is an amount."""
    words = words_of(name)
    is_a_rate = "per" in words or ("/" in str(name) and not names_a_moment(name)) or is_a_plural(name)
    return bool(words) and not is_a_rate and (words[-1] in _TIMES or words[-1].endswith(("time", "date")))
