"""Weighs the names of an edge list's columns against their contents, to find the ends.

Names come first, wherever they stand. The contents choose among several pairs of names, and can overrule a pair whose
names have another meaning, as `pre, post` has for the scores of a test. The *guess* is the pair that the contents
alone would give, by the rules in `ends`.
"""

from collections.abc import Sequence
from typing import NamedTuple

from netmoments.readers.tables import end_names
from netmoments.readers.tables.edges import ends
from netmoments.readers.tables.edges.evidence import (
    FEW_VALUES,
    Places,
    are_named,
    evidence_for,
    is_a_code,
    is_a_function,
    is_unlike_an_end,
    sorts_into_groups,
)
from netmoments.readers.tables.edges.table import EdgeTable
from netmoments.readers.tables.end_names import NamedPair, Sureness


class Choice(NamedTuple):
    """The ends, and another pair of columns of which the user must be warned."""

    places: Places
    rival: Places | None = None


def candidates(table: EdgeTable, taken: Sequence[int | None]) -> list[NamedPair]:
    """The pairs of names whose columns could hold the ends, the likeliest first. Columns that are `taken` cannot."""

    def is_possible(pair: NamedPair) -> bool:
        if max(pair.places) >= table.width or not set(pair.places).isdisjoint(taken):
            return False
        first, second = map(table.column, pair.places)
        are_fit = ends.may_be_end(first) and ends.may_be_end(second) and not ends.are_times(first, second)
        return are_fit and (first.kind == second.kind or pair.sureness is Sureness.FAMILIAR)

    def rank(pair: NamedPair) -> tuple[bool, bool, int, bool]:
        fields = [table.fields[place] for place in pair.places]
        is_of_traits = pair.sureness is Sureness.TRAITS
        return (
            is_of_traits,
            not evidence_for(table, pair.places).is_of_one_set,
            -pair.sureness,
            any(map(is_a_code, fields)),
        )

    return sorted(filter(is_possible, end_names.pairs(table.names or ())), key=rank)


def confirmed(table: EdgeTable, places: Places, pairs: Sequence[NamedPair]) -> Choice:
    """The ends, where the names speak for the columns at `places`.

    One of those may only have the name, as when `source` is a database beside `regulator` and `target`.
    """
    twins = [pair.places for pair in pairs if pair.sureness is Sureness.TWINS]
    rival = next((other for other in twins if len(set(other) & set(places)) == 1), None)
    if rival is None or evidence_for(table, places).is_of_one_set:
        return Choice(places, _finer(table, places, pairs))
    if evidence_for(table, rival).is_of_one_set or not evidence_for(table, places).is_of_one_kind:
        return Choice(rival)
    (ours,) = set(places) - set(rival)
    (theirs,) = set(rival) - set(places)
    is_ours_a_code = len(table.column(ours).counts) <= FEW_VALUES
    is_theirs_a_code = len(table.column(theirs).counts) <= FEW_VALUES
    if is_ours_a_code == is_theirs_a_code:
        raise ends.undecided_ends(places, rival)
    return Choice(rival, places) if is_ours_a_code else Choice(places, rival)


def instead_of_a_guess(table: EdgeTable, pairs: Sequence[NamedPair]) -> Choice | None:
    """The ends where the contents alone are split; or None if the names do not help either."""
    if not pairs or pairs[0].sureness is Sureness.TRAITS:
        return None
    best = pairs[0]
    is_clear = best.sureness is Sureness.TWINS or (len(pairs) == 1 and evidence_for(table, best.places).is_of_one_set)
    return confirmed(table, best.places, pairs) if is_clear else None


def beside_a_guess(table: EdgeTable, guess: Places, pairs: Sequence[NamedPair], two_mode: bool) -> Choice:
    """The ends where the contents alone would give the `guess`."""
    sureness = next((pair.sureness for pair in pairs if pair.places == guess), None)
    if not pairs or guess == pairs[0].places or sureness is Sureness.TWINS or pairs[0].sureness is Sureness.TRAITS:
        choice = Choice(guess)
    elif sureness is Sureness.TRAITS:
        # Traits give way to the nodes that they describe. In `source_type, target_type, ligand, receptor` they don't.
        are_theirs = is_a_function(table, guess, pairs[0].places)
        choice = Choice(pairs[0].places) if are_theirs else Choice(guess, pairs[0].places)
    elif pairs[0].sureness is Sureness.TWINS:
        choice = _guess_or_twins(table, guess, pairs[0].places, two_mode)
    else:
        choice = _guess_or_familiar(table, guess, pairs[0].places, two_mode)
    return choice if choice.rival or not are_named(table, choice.places) else confirmed(table, choice.places, pairs)


def _has_a_poor_column(table: EdgeTable, places: Places, other: Places) -> bool:
    """Whether a column at `places`, which the `other` pair lacks, is unlike an end."""
    return any(is_unlike_an_end(table.fields[place]) for place in places if place not in other)


def _guess_or_twins(table: EdgeTable, guess: Places, twins: Places, two_mode: bool) -> Choice:
    """The first rule that decides wins."""
    guessed = evidence_for(table, guess)
    named = evidence_for(table, twins)
    if not set(guess).isdisjoint(twins):  # a twin goes with its partner
        return Choice(guess, twins) if guessed.shares_words and not named.shares_words else Choice(twins)
    if sorts_into_groups(table, twins, guess):
        return Choice(guess)
    is_familiar = are_named(table, guess)
    if not (guessed.is_of_one_kind or two_mode or is_familiar):
        return Choice(twins)

    # Two whole pairs are left. The twins may describe the ties, as in `client, server, src_port, dst_port`, or be
    # numbers with another meaning, as in `plant, bee, row, col`.
    are_of_nodes = end_names.have_nodes_for_subject(*(table.fields[place].name for place in twins))
    are_like_ends = named.is_of_one_set and not named.has_loops_by_chance
    if is_familiar and (guessed.is_of_one_set or two_mode or not (named.avoids_loops or named.shares_words)):
        return Choice(guess)
    if _has_a_poor_column(table, guess, twins) and not guessed.shares_words:
        is_sure = are_like_ends or (are_of_nodes and not named.has_loops_by_chance) or named.shares_words
        return Choice(twins, None if is_sure else guess)
    if not are_of_nodes:
        is_guess_credible = guessed.is_of_one_set or two_mode
        return Choice(guess, None if is_guess_credible and not are_like_ends else twins)
    if guessed.is_of_one_set or (named.has_loops_by_chance and not named.shares_words):
        return Choice(guess, twins)
    if named.is_of_one_set:
        return Choice(twins)
    raise ends.undecided_ends(guess, twins)


def _guess_or_familiar(table: EdgeTable, guess: Places, familiar: Places, two_mode: bool) -> Choice:
    """Merely familiar names need the contents on their side, so `gene, partner, species` keeps its first two."""
    guessed = evidence_for(table, guess)
    named = evidence_for(table, familiar)
    are_disjoint = set(guess).isdisjoint(familiar)
    has_a_code = any(is_a_code(table.fields[place]) for place in guess if place not in familiar)
    if has_a_code and not guessed.shares_words:
        return Choice(familiar)
    if two_mode or not named.is_of_one_kind or (are_disjoint and sorts_into_groups(table, familiar, guess)):
        return Choice(guess)
    if guessed.loops and not named.loops and named.shares_words and not are_disjoint:
        return Choice(familiar)
    if guessed.shares_words or (_has_a_poor_column(table, familiar, guess) and not named.shares_words):
        return Choice(guess)
    is_guess_poor = _has_a_poor_column(table, guess, familiar)
    if not is_guess_poor and are_named(table, guess) and (guessed.is_of_one_set or not named.shares_words):
        return Choice(guess)
    is_better = named.is_of_one_set and (not guessed.is_of_one_set or named.loops < guessed.loops)

    # Beside two whole ends, the familiar names may be those of attributes: `giver, taker, trial1, trial2`.
    if are_disjoint and guessed.is_of_one_kind:
        if is_guess_poor or (is_better and named.shares_words):
            return Choice(familiar, guess)
        return Choice(guess, familiar if is_better else None)
    if is_better or (is_guess_poor and named.is_of_one_set):
        return Choice(familiar)
    return Choice(guess, familiar) if guessed.overlap > named.overlap else Choice(familiar, guess)


def _finer(table: EdgeTable, places: Places, pairs: Sequence[NamedPair]) -> Places | None:
    """Other columns that have more nodes than the chosen ends, which may only describe them or their ties; or None."""
    other_twins = [pair.places for pair in pairs if pair.sureness is Sureness.TWINS and not {*pair.places} & {*places}]
    for twins in other_twins:
        if evidence_for(table, twins).overlap and sorts_into_groups(table, places, twins):
            return twins
    if min(places) < 2 or any(map(is_unlike_an_end, table.fields[:2])):
        return None
    leading = evidence_for(table, (0, 1))
    are_like_ends = leading.shares_words or (leading.is_of_one_set and not leading.has_loops_by_chance)
    has_more_nodes = leading.n_labels > evidence_for(table, places).n_labels
    are_grouped = leading.is_of_one_kind and sorts_into_groups(table, places, (0, 1))
    return (0, 1) if (are_like_ends and has_more_nodes) or are_grouped else None


def from_source_to_target(table: EdgeTable, places: Places) -> Places:
    """The places in the order that their names give, or else as they are."""
    names = table.names or ()
    is_reversed = max(places) < len(names) and end_names.direction(names[places[0]], names[places[1]]) < 0
    return places[::-1] if is_reversed else places
