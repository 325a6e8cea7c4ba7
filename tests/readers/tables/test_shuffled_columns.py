"""The ends of an edge list are found wherever they stand among further columns, or else the user is told.

`NETMOMENTS_READING_SEEDS=3000` runs these on more cases.
"""

import io
import os
import random
from typing import Any, NamedTuple

import pytest
import saving

import netmoments as nm

N_SEEDS = int(os.environ.get("NETMOMENTS_READING_SEEDS", "300"))
WITH_A_DIRECTION = [
    ("source", "target"),
    ("pre", "post"),
    ("pre_root_id", "post_root_id"),
    ("bodyId_pre", "bodyId_post"),
    ("presynaptic", "postsynaptic"),
    ("regulator", "target"),
    ("TF", "target_gene"),
    ("TF", "gene"),
    ("from_account", "to_account"),
    ("upstream", "downstream"),
    ("Kinase", "Substrate"),
]
WITHOUT_A_DIRECTION = [("protein1", "protein2"), ("roi_a", "roi_b"), ("bait", "prey"), ("user", "friend")]
UNKNOWN = [("groomer", "groomed"), ("lender", "borrower"), ("fish1", "fish2")]
FURTHER = {
    "syn": lambda rng: rng.randint(1, 40),
    "sections": lambda rng: rng.randint(1, 12),
    "confidence": lambda rng: rng.randint(1, 99) / 100,
    "kind": lambda rng: rng.choice(["chem", "gap"]),
    "effect": lambda rng: rng.choice(["Activation", "Repression"]),
    "transmitter": lambda rng: rng.choice(["ACH", "GABA", "GLUT"]),
    "neuropil": lambda rng: rng.choice(["AL", "MB", "LH", "FB", "EB", "PB", "NO", "SMP"]),
    "pmid": lambda rng: saving.Id(rng.randint(10**7, 3 * 10**7)),
    "year": lambda rng: saving.Id(rng.randint(2015, 2021)),
}


class Shuffled(NamedTuple):
    source: Any
    options: dict
    truth: set  # of pairs of labels
    ends: tuple
    about: tuple


def random_list(seed, folder):
    rng = random.Random(seed)
    labels = saving.random_labels(rng, rng.choice([6, 12, 25, 60]))
    senders = labels if rng.random() < 0.7 else labels[: max(len(labels) // 3, 4)]
    pairs = [(rng.choice(senders), rng.choice(labels)) for _ in range(rng.choice([8, 15, 40, 200]))]
    pairs = [(a, b) for a, b in pairs if a != b]
    ends = rng.choice([*WITH_A_DIRECTION, *WITHOUT_A_DIRECTION, *UNKNOWN])
    columns = dict(zip(ends, zip(*pairs, strict=True), strict=True))
    columns |= {name: [draw(rng) for _ in pairs] for name, draw in FURTHER.items() if rng.random() < 0.35}
    if ends in WITH_A_DIRECTION and rng.random() < 0.3:
        trait = rng.choice(["type", "class", "x"])
        draw = (lambda: rng.randint(1, 30)) if trait == "x" else (lambda: rng.choice(["KC", "PN", "LN", "MBON", "DAN"]))
        of_node = {label: draw() for label in labels}
        prefixes = ends if ends[0] == "source" else ("pre", "post")
        columns |= {f"{word}_{trait}": [of_node[pair[end]] for pair in pairs] for end, word in enumerate(prefixes)}
    if ends[0] in ("regulator", "TF") and rng.random() < 0.4:
        columns["source"] = [rng.choice(["RegulonDB", "EcoCyc", "TRRUST"]) for _ in pairs]
    options = {"directed": ends in WITH_A_DIRECTION and rng.random() < 0.8}
    if "syn" in columns and rng.random() < 0.5:
        options["weighted"] = "syn"
    if "kind" in columns and rng.random() < 0.5:
        options["where"] = {"kind": columns["kind"][0]}
        pairs = [pair for pair, kind in zip(pairs, columns["kind"], strict=True) if kind == columns["kind"][0]]
    header = rng.sample(list(columns), len(columns))
    rows = [list(row) for row in zip(*(columns[name] for name in header), strict=True)]
    form = rng.choice([*saving.FILES, "pandas"])
    source = saving.frame_of(header, rows) if form == "pandas" else saving.saved(rng, folder, header, rows, form)
    truth = {(str(a), str(b)) for a, b in pairs}
    truth |= set() if options["directed"] else {(b, a) for a, b in truth}
    return Shuffled(source, options, truth, ends, (seed, form, header, len(rows), rows[:2]))


def arcs_of(network):
    labels = list(map(str, network.labels))
    return {(labels[a], labels[b]) for a, b in zip(*network.to_scipy().nonzero(), strict=True)}


@pytest.mark.parametrize("batch", range(3))
def test_ends_among_other_columns(batch, tmp_path):
    n_told = 0
    n_wrong = 0
    for seed in range(batch, N_SEEDS, 3):
        case = random_list(seed, tmp_path)
        try:
            network = nm.as_network(case.source, **case.options)
        except ValueError as error:
            assert "columns=" in str(error) or "format='edgelist'" in str(error), (case.about, str(error))
            n_told += case.ends not in UNKNOWN
            continue
        is_warned = any("columns=" in warning for warning in network.warnings)
        n_told += is_warned and case.ends not in UNKNOWN
        n_wrong += arcs_of(network) != case.truth and case.ends not in UNKNOWN
        if not is_warned and arcs_of(network) != case.truth:
            # A few rows of whole numbers under unknown names may not show which are the nodes.
            assert case.ends in UNKNOWN and isinstance(network.labels[0], int) and network.n_edges < 15, case.about
    assert n_told <= 0.1 * N_SEEDS / 3
    assert n_wrong <= 0.01 * N_SEEDS / 3


def read(header, *columns, **options):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return nm.read_network(io.StringIO("\n".join([header, *rows])), **options)


SOURCES = [1, 2, 3, 1, 4, 3, 5, 6, 6, 2, 7, 8]
TARGETS = [2, 3, 1, 4, 2, 4, 1, 5, 7, 8, 3, 6]
ARCS = {(str(a), str(b)) for a, b in zip(SOURCES, TARGETS, strict=True)}
BEFORE = [3, 5, 4, 4, 2, 5, 3, 1, 2, 4, 5, 3]
AFTER = [4, 5, 2, 5, 3, 4, 3, 2, 1, 5, 3, 4]


@pytest.mark.parametrize("header", ["student,friend,pre,post", "giver,taker,trial1,trial2", "source,target,row,col"])
def test_names_that_make_a_pair_may_head_scores(header):
    network = read(header, SOURCES, TARGETS, BEFORE, AFTER, directed=True)
    assert (arcs_of(network), network.warnings) == (ARCS, ())


def test_unknown_names_keep_their_place_beside_such_scores_with_a_warning():
    network = read("giver,taker,pre,post", SOURCES, TARGETS, BEFORE, AFTER, directed=True)
    assert arcs_of(network) == ARCS
    assert "columns=('giver', 'taker') or columns=('pre', 'post')" in network.warnings[0]


def test_ends_that_only_group_the_nodes_of_another_pair_get_a_warning():
    cities = ["ABCD"[(airport - 1) // 2] for airport in (*SOURCES, *TARGETS)]
    network = read("from_city,to_city,to_airport,from_airport", cities[:12], cities[12:], TARGETS, SOURCES)
    assert "or columns=('from_airport', 'to_airport')" in network.warnings[0]


def test_ids_and_names_of_the_same_nodes_get_none():
    names = [f"cell{number}" for number in (*SOURCES, *TARGETS)]
    assert not read("pre_id,post_id,pre_name,post_name", SOURCES, TARGETS, names[:12], names[12:]).warnings


def test_arcs_against_custom_get_a_warning():
    assert "columns=('citing', 'cited') to reverse" in read("cited,citing", TARGETS, SOURCES, directed=True).warnings[0]
    assert not read("citing,cited", SOURCES, TARGETS, directed=True).warnings


@pytest.mark.parametrize("header", ["pre\tkind\tpost\tnote\n", ""])
def test_a_title_does_not_make_a_table_a_sif_file(header):
    rows = "".join(f"n{a}\tchemical\tn{b}\tchecked\n" for a, b in sorted(ARCS))
    assert nm.read_network(io.StringIO(f"Table 1. Synapses\n\n{header}{rows}")).n_nodes == 8


@pytest.mark.parametrize(
    "ends", ["actor,recipient", "giver,receiver", "groomer,groomee", "winner,loser", "Taeter,Opfer"]
)
@pytest.mark.parametrize("prefix", ["", "Baboon"])
def test_the_animal_that_was_watched_is_no_end(ends, prefix):
    rng = random.Random(ends)
    pairs = [[f"{prefix}{number}" for number in rng.sample(range(20), 2)] for _ in range(120)]
    network = read(f"focal,{ends}", list(map(rng.choice, pairs)), *zip(*pairs, strict=True), directed=True)
    assert arcs_of(network) == set(map(tuple, pairs))


def test_a_third_column_of_the_same_nodes_gets_a_warning():
    names = [
        [f"ape{number}" for number in column] for column in (SOURCES, TARGETS, [8, 5, 6, 7, 1, 2, 3, 4, 5, 6, 1, 2])
    ]
    assert "'seen_by' unused as an end" in read("one,other,seen_by", *names).warnings[0]


@pytest.mark.parametrize(
    "header", ["end_station_id,start_station_id", "Receiving_Cell,Sending_Cell", "arr_iata,dep_iata", "iso3_d,iso3_o"]
)
def test_the_targets_may_come_first(header):
    assert arcs_of(read(header, TARGETS, SOURCES, directed=True)) == ARCS


@pytest.mark.parametrize("header", ["groomee,groomer", "loser,winner", "followed_id,follower_id"])
def test_or_else_there_is_a_warning(header):
    assert "to reverse them" in read(header, TARGETS, SOURCES, directed=True).warnings[0]


def test_a_start_and_an_end_in_time_are_no_ends():
    starts = [1, 1, 2, 3, 3, 4, 5, 6, 7, 8, 8, 9]
    network = read(
        "ape,mate,start_sec,end_sec", SOURCES, TARGETS, starts, [start + 1 for start in starts], directed=True
    )
    assert (arcs_of(network), network.warnings) == (ARCS, ())


def test_a_date_between_the_ends_is_none():
    assert arcs_of(read("lender,when,borrower", SOURCES, ["2020-01-02"] * 12, TARGETS, directed=True)) == ARCS


def test_an_attribute_of_one_side_is_doubted_as_the_other():
    families = ["Paridae", "Sittidae", "Turdidae", "Corvidae"]
    network = read("bird,family,flock", SOURCES, [families[bird % 4] for bird in SOURCES], BEFORE, two_mode=True)
    assert "'flock' unused as an end" in network.warnings[0]


def test_numbers_that_count_the_meetings_of_a_pair_are_no_silent_weights():
    columns = SOURCES * 4, TARGETS * 4, [number for number in (2, 1, 4, 3) for _ in SOURCES]
    assert set(read("source,target,trial", *columns, directed=True, weighted=True).to_scipy().data) == {4}
    assert "is a guess" in read("source,target,Durchgang", *columns, directed=True, weighted=True).warnings[0]
    assert not read("source,target,grooms", SOURCES * 2, TARGETS * 2, BEFORE + AFTER, weighted=True).warnings


def test_the_world_is_doubted_as_a_partner():
    network = read("reporter,partner", "ABCABC", ["B", "C", "A", *["World"] * 3], directed=True)
    assert "'World' is read as a node" in network.warnings[0]


LEADING = ["user,friend", "employee,manager", "snp1,snp2", "orig,dest", "client,server", "passer,receiver"]
DESCRIBING = ["from_city,to_city", "start_zone,end_zone", "dep_delay,arr_delay", "src_port,dst_port", "gene1,gene2"]


@pytest.mark.parametrize("seed", range(120))
def test_twins_that_describe_the_ends_or_the_ties_do_not_displace_the_first_two_columns(seed):
    rng = random.Random(seed)
    label = rng.choice([str, "n{}".format])
    pairs = [(label(rng.randrange(50)), label(rng.randrange(50))) for _ in range(200)]
    twins = rng.choice(DESCRIBING)
    values = rng.choice([["Rome", "Oslo", "Bern", "Lyon", "Kiel"], range(12)])
    of_node = {label(node): rng.choice(values) for node in range(50)}
    describe = rng.choice([of_node.get, of_node.get if "gene" in twins else lambda _: rng.choice(values)])
    ends = list(zip(*pairs, strict=True))
    network = read(f"{rng.choice(LEADING)},{twins}", *ends, *(list(map(describe, end)) for end in ends), directed=True)
    assert (arcs_of(network), network.warnings) == ({(a, b) for a, b in pairs if a != b}, ())


def test_a_lone_score_is_no_end():
    classes = [100 + target for target in TARGETS]
    assert read("student,class,post", SOURCES, classes, AFTER, two_mode=True).labels[-1] == 108


@pytest.mark.parametrize(
    ("leading", "is_kept"),
    [
        ("cluster,neighbor", True),
        ("source_type,target_type", True),
        ("cell_type_1,cell_type_2", True),
        ("buyer,seller", False),
        ("id,friend_id", False),
    ],
)
def test_two_pairs_that_could_each_be_the_ends_get_a_warning(leading, is_kept):
    later = "ligand,receptor" if is_kept else "origin,destination"
    words = [[f"word{number}" for number in column] for column in (BEFORE, AFTER)]
    network = read(f"{leading},{later}", *([f"n{node}" for node in end] for end in (SOURCES, TARGETS)), *words)
    assert ("n1" in network.labels) == is_kept
    assert "but could be" in network.warnings[0]


def test_so_are_numbers_that_rise_down_a_list_with_repeats():
    stages = [row // 13 + 1 for row in range(48)]
    assert "is a guess" in read("source,target,Phase", SOURCES * 4, TARGETS * 4, stages, weighted=True).warnings[0]
