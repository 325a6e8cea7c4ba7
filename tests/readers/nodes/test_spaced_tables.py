"""A table whose cells are parted by blanks is read rightly, or else refused or warned of."""

import io
import itertools
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import netmoments as nm
from netmoments.readers.tables import subject_tables

SEEDS = range(int(os.environ.get("NETMOMENTS_READING_SEEDS", "150")))
N_NODES = 12


def joined(frame, with_row_names=False, quote=""):
    """As R's write.table, which gives the row names no heading."""
    rows = [[name] * with_row_names + list(row) for name, row in zip(frame.index + 1, frame.to_numpy(), strict=True)]
    return "".join(" ".join(f"{quote}{cell}{quote}" for cell in row) + "\n" for row in [list(frame), *rows])


WRITERS = {
    "joined": joined,
    "joined under a title": lambda frame: "Node types\n" + joined(frame),
    "R": lambda frame: joined(frame, with_row_names=True, quote='"'),
    "R without quotes": lambda frame: joined(frame, with_row_names=True),
    "to_csv": lambda frame: frame.to_csv(sep=" "),
    "to_csv without an index": lambda frame: frame.to_csv(sep=" ", index=False),
    "printed": lambda frame: frame.to_string(),
    "printed without an index": lambda frame: frame.to_string(index=False),
    "printed by its ids": lambda frame: frame.set_index(frame.columns[0]).to_string(),
}


def random_table(rng, has_blanks):
    """The ids come first, and `group` is among the others."""
    numbers = rng.permutation(N_NODES) + rng.choice([1, 101])
    ids = [f"{prefix}{number}" for prefix in [rng.choice(["", "n", "node-"])] for number in numbers]
    levels = [["wild type", "knock out"], ["wild type", "ko"]][rng.integers(2)] if has_blanks else ["wt", "ko"]
    columns = {
        "group": rng.permutation(levels * (N_NODES // 2)),
        "age": rng.integers(20, 80, N_NODES),
        "site": rng.choice(["New York", "San Diego"] if has_blanks else ["Oslo", "Paris"], N_NODES),
    }
    names = rng.permutation(["group", *rng.choice(["age", "site"], rng.integers(3), replace=False)])
    frame = pd.DataFrame({rng.choice(["id", "node", "name"]): ids, **{name: columns[name] for name in names}})
    return frame.sample(frac=1, random_state=rng) if rng.random() < 0.3 else frame


@pytest.mark.parametrize("seed", SEEDS)
def test_a_spaced_table_of_nodes_is_never_misread_in_silence(seed):
    rng = np.random.default_rng(seed)
    has_blanks = rng.random() < 0.5
    frame = random_table(rng, has_blanks)
    writer = rng.choice(list(WRITERS))
    Path("nodes.txt").write_text(WRITERS[writer](frame))
    ids = sorted(frame.iloc[:, 0])
    edges = list(itertools.pairwise(ids))
    options = [{"nodes": "nodes.txt", "node_types": "group"}, {"node_types": "nodes.txt"}][rng.integers(2)]
    try:
        network = nm.as_network(edges, **options)
    except ValueError:
        assert has_blanks, writer
        return
    is_right = dict(zip(network.labels, network.node_types, strict=True)) == dict(
        zip(frame.iloc[:, 0], frame["group"], strict=True)
    )
    assert is_right or (has_blanks and network.warnings), writer


@pytest.mark.parametrize("seed", SEEDS)
def test_a_spaced_table_of_subjects_is_never_misread_in_silence(seed):
    rng = np.random.default_rng(seed)
    has_blanks = rng.random() < 0.5
    frame = random_table(rng, has_blanks)
    writer = rng.choice(list(WRITERS))
    Path("subjects.txt").write_text(WRITERS[writer](frame))
    try:
        subjects = subject_tables.read("subjects.txt", ["group"], measured=[])
    except ValueError:
        assert has_blanks, writer
        return
    is_right = all(list(subjects.frame.get(name, ())) == list(map(str, frame[name])) for name in frame)
    assert is_right or (has_blanks and subjects.warnings), writer


@pytest.mark.parametrize("separator", [" ", "\t"])
def test_r_writes_one_column_with_its_heading_alone_on_a_line(separator):
    rows = "".join(f'"{label}"{separator}"{kind}"\n' for label, kind in zip("abc", "EIE", strict=True))
    network = nm.as_network([("a", "b"), ("b", "c")], nodes=io.StringIO(f'"type"\n{rows}'), node_types="type")
    assert list(network.node_types) == list("EIE")
    unquoted = io.StringIO(f"type\n{rows}".replace('"', ""))
    assert nm.as_network([("a", "b"), ("b", "c")], nodes=unquoted, node_types="type").node_types == network.node_types


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plain_list_keeps_its_names_of_several_words(seed):
    rng = np.random.default_rng(seed)
    single = ["Insula", "Pons", "Vermis", "Cuneus", "Fornix", "Uncus"]
    compound = [
        f"{side} {part}" for side in ("Left", "Right", "Pons") for part in ("Putamen", "Upper Lobe", "Amygdala")
    ]
    linked = [*single, *rng.choice(compound, rng.choice([0, 0, 3]), replace=False).tolist()]
    listed = rng.permutation(sorted({*linked, *rng.choice(compound, rng.integers(9)).tolist()})).tolist()
    heading = rng.choice(["", "name\n", "Region name\n", "Name of region\n", "Brain region name\n"])
    Path("nodes.txt").write_text(heading + "\n".join(listed))
    network = nm.as_network(list(itertools.pairwise(linked)), nodes="nodes.txt")
    assert sorted(network.labels) == sorted(listed)


def test_a_number_in_a_type_is_no_label():
    grades = ["Grade 3", "Grade 1", "Grade 4", "Grade 2"]
    Path("types.txt").write_text("\n".join(grades))
    assert list(nm.as_network(1 - np.eye(4), node_types="types.txt").node_types) == grades


def test_the_background_of_an_atlas_is_a_doubtful_node():
    atlas = pd.DataFrame({"index": range(5), "name": ["Background", "Insula", "Pons", "Vermis", "Cuneus"]})
    for edges in ([(1, 2), (2, 3), (3, 4)], [("Insula", "Pons"), ("Pons", "Vermis")]):
        assert "atlas's background" in nm.as_network(edges, nodes=atlas).warnings[0]
        assert not nm.as_network(edges, nodes=atlas.replace("Background", "Fornix")).warnings


RING = np.roll(np.eye(6), 1, axis=1) + np.roll(np.eye(6), -1, axis=1)
PUPILS = ["Ann Wu", "Bob Li", "Cid Wu", "Dee Fox", "Eve Ng", "Fay Orr"]


@pytest.mark.parametrize("heading", ["name", "pupil", "Teilnehmer"])
@pytest.mark.parametrize("pupils", [PUPILS, ["Ann Ek", *PUPILS[1:]]])
def test_names_of_two_words_label_a_bare_matrix_whole(heading, pupils):
    Path("nodes.txt").write_text("\n".join([heading, *pupils]))
    assert list(nm.as_network(RING, nodes="nodes.txt").labels) == pupils


def test_types_that_lose_their_first_word_get_a_warning():
    Path("types.txt").write_text("type\nGABA neuron\nGlut neuron\nAstro cell\nMicro cell\nOligo cell\nDopa neuron\n")
    assert "put it in quotes" in nm.as_network(RING, node_types="types.txt").warnings[0]


@pytest.mark.parametrize("delimiter", [",", " "])
def test_old_row_numbers_do_not_label_a_bare_matrix(delimiter):
    frame = pd.DataFrame({"id": [12, 13, 14, 16, 17, 18], "club": list("aaabbb")}, index=[1, 2, 3, 5, 6, 7])
    for table in (frame, frame[["id"]]):
        table.to_csv("nodes.txt", sep=delimiter)
        assert list(nm.as_network(RING, nodes="nodes.txt").labels) == list(frame["id"])


def test_a_type_of_two_words_that_recurs_is_not_said_to_be_skipped():
    types = ["Mr Hi", "Officer John", "Mr Hi", "Officer John"]
    network = nm.as_network(np.ones((4, 4)) - np.eye(4), node_types=io.StringIO("\n".join(types)))
    assert list(network.node_types) == types
    assert not any("skipped" in note for note in network.notes)


@pytest.mark.parametrize("heading", ["region", "region name"])
@pytest.mark.parametrize("n_nodes", [4, 8, 30])
def test_commas_part_labels_that_end_in_numbers_from_whole_numbers(heading, n_nodes):
    labels = [f"Brodmann area {number}" for number in range(1, n_nodes + 1)]
    modules = [str(1 + number % 2) for number in range(n_nodes)]
    saved = pd.DataFrame({heading: labels, "module": modules}).to_csv(index=False)
    network = nm.as_network(1 - np.eye(n_nodes), nodes=io.StringIO(saved), node_types="module")
    assert (list(network.labels), list(network.node_types), network.warnings) == (labels, modules, ())
