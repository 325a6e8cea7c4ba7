"""`sample_edges=` gives one sample for a seed, however the list is stored, cut into chunks or shared among workers."""

import bz2
import gzip
import io
import itertools
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import netmoments as nm
from netmoments.readers.sampling import frame_chunks, text_chunks

N_SEEDS = int(os.environ.get("NETMOMENTS_READING_SEEDS", "60"))
NAMINGS = {
    "positions": lambda node: node,
    "far numbers": lambda node: 10**12 + 7 * node,
    "names": lambda node: f"gène {node}",
    "mostly numbers": lambda node: node if node < 57 else f"x{node}",
}


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(text_chunks, "HEAD_BYTES", 600)
    monkeypatch.setattr(text_chunks, "CHUNK_BYTES", 900)
    monkeypatch.setattr(frame_chunks, "HEAD_ROWS", 40)


def links_of(network):
    """Each link by the labels of its ends, and the labels of all the nodes."""
    labels = [str(label) for label in network.labels]
    matrix = network.to_scipy().tocoo()
    shift = network.shape[0] if network.two_mode else 0
    entries = zip(matrix.row, matrix.col, matrix.data, strict=True)
    return {(labels[i], labels[j + shift]): round(float(value), 9) for i, j, value in entries}, sorted(labels)


def draw_list(rng, n_rows=600):
    """A frame with repeats, loops and both directions, and the options to read it by."""
    name = NAMINGS[rng.choice(list(NAMINGS))]
    ends = rng.integers(60, size=(n_rows, 2))
    ends = ends[np.argsort(ends.max(axis=1), kind="stable")] if rng.random() < 0.5 else ends
    frame = pd.DataFrame([[name(int(end)) for end in row] for row in ends], columns=["source", "target"])
    if object in list(frame.dtypes):
        frame = frame.astype(str)
    options = [{}, {"directed": True}, {"two_mode": True}][rng.integers(3)]
    if rng.random() < 0.5:
        frame["weight"] = rng.integers(1, 40, n_rows) / 4
        options |= [{"weighted": True, "repeats": "sum"}, {"threshold": 3.0, "repeats": "max"}][rng.integers(2)]
    if rng.random() < 0.3:
        frame["kind"] = rng.choice(["call", "text"], n_rows)
        options["where"] = {"kind": "call"}
    return frame, options


def parts_of(frame, rng):
    cuts = [0, *sorted(rng.integers(50, len(frame), 3)), len(frame)]
    return [frame.iloc[start:stop] for start, stop in itertools.pairwise(cuts)]


def as_text(frame, rng, folder):
    ending = rng.choice(["\n", "\r\n"])
    text = frame.to_csv(index=False, sep=rng.choice([",", "\t", ";"]), lineterminator=ending).encode()
    suffix, pack = [("", bytes), (".gz", gzip.compress), (".bz2", bz2.compress)][rng.integers(3)]
    path = folder / f"edges.csv{suffix}"
    path.write_bytes(pack(text if rng.random() < 0.5 else text.rstrip()))
    return path


def as_a_stream(frame, rng, folder):
    return io.BytesIO(as_text(frame, rng, folder).read_bytes())


def as_text_parts(frame, rng, folder):
    for number, part in enumerate(parts_of(frame, rng)):
        part.to_csv(folder / f"part-{number}.csv{rng.choice(['', '.gz'])}", index=False)
    (folder / "_SUCCESS").touch()
    return folder if rng.random() < 0.5 else str(folder / "part-*")


def as_parquet_parts(frame, rng, folder):
    pytest.importorskip("pyarrow")
    for number, part in enumerate(parts_of(frame, rng)):
        part.to_parquet(folder / f"part-{number}.parquet", index=bool(rng.integers(2)), row_group_size=70)
    return folder


def as_a_dask_frame(frame, rng, folder):
    return pytest.importorskip("dask.dataframe").from_pandas(frame, npartitions=int(rng.integers(1, 6)))


STORES = [as_text, as_text, as_a_stream, as_text_parts, as_parquet_parts, as_a_dask_frame]


@pytest.mark.parametrize("seed", range(N_SEEDS))
def test_a_streamed_sample_is_that_of_the_network_read_whole(seed, tmp_path):
    rng = np.random.default_rng(seed)
    frame, options = draw_list(rng)
    chance = float(rng.uniform(0.2, 0.9))
    stored = STORES[seed % len(STORES)](frame, rng, tmp_path)
    read = nm.as_network if hasattr(stored, "npartitions") else nm.read_network
    streamed = read(stored, sample_edges=chance, rng=seed, workers=int(rng.integers(1, 4)), **options)
    whole = nm.as_network(frame, **options)
    links, labels = links_of(streamed)
    assert "rows, each pair is kept" in " ".join(streamed.notes)
    assert (links, labels) == links_of(nm.as_network(whole, sample_edges=chance, rng=seed))
    all_links, all_labels = links_of(whole)
    assert labels == all_labels
    assert links.items() <= all_links.items()
    assert len(links) / len(all_links) == pytest.approx(chance, abs=0.15)
    assert streamed.edges_seen == chance


@pytest.fixture
def long_list(tmp_path):
    ends = np.random.default_rng(0).integers(300, size=(8000, 2))
    path = tmp_path / "edges.txt"
    np.savetxt(path, ends, fmt="%d", header="A comment\nFromNodeId ToNodeId")
    return path


def test_both_directions_and_all_repeats_of_a_pair_share_one_fate(long_list):
    whole, _ = links_of(nm.read_network(long_list, directed=True))
    links, _ = links_of(nm.read_network(long_list, directed=True, sample_edges=0.5, rng=1))
    mutual = [pair for pair in links if pair[::-1] in whole]
    assert len(mutual) > 100
    assert all(pair[::-1] in links for pair in mutual)


def test_pairs_at_one_node_are_kept_independently():
    star = np.column_stack([np.zeros(400, int), np.arange(1, 401)])
    degrees = [nm.as_network(star, format="edgelist", sample_edges=0.3, rng=seed).n_edges for seed in range(300)]
    assert np.mean(degrees) == pytest.approx(400 * 0.3, rel=0.02)
    assert np.var(degrees) == pytest.approx(400 * 0.3 * 0.7, rel=0.25)


def test_an_executor_gives_the_same_sample_and_another_seed_does_not(long_list):
    alone = links_of(nm.read_network(long_list, sample_edges=0.3, rng=5, workers=1))
    with ThreadPoolExecutor(3) as executor:
        assert links_of(nm.read_network(long_list, sample_edges=0.3, rng=5, executor=executor)) == alone
    assert links_of(nm.read_network(long_list, sample_edges=0.3, rng=6)) != alone


def test_auto_lowers_the_chance_to_fit_whatever_the_order_of_the_rows(long_list, tmp_path):
    backwards = tmp_path / "backwards.txt"
    backwards.write_text("\n".join(long_list.read_text().splitlines()[:1:-1]))
    options = {"sample_edges": "auto", "sample_memory": "400kB", "rng": 2}
    fitted = nm.read_network(long_list, workers=1, **options)
    assert 0.05 < fitted.edges_seen < 0.5
    assert links_of(nm.read_network(backwards, workers=3, **options)) == links_of(fitted)
    assert links_of(nm.read_network(long_list, sample_edges=fitted.edges_seen, rng=2)) == links_of(fitted)
    assert nm.read_network(long_list, sample_edges="auto").edges_seen == 1


def test_a_bad_row_far_down_is_refused_with_its_place(long_list):
    long_list.write_text(long_list.read_text() + "17\n3 4\n")
    with pytest.raises(ValueError, match=r"edges\.txt.*from byte"):
        nm.read_network(long_list, sample_edges=0.5)


def test_a_cut_off_archive_is_refused(long_list):
    packed = long_list.with_suffix(".txt.gz")
    packed.write_bytes(gzip.compress(long_list.read_bytes())[:-900])
    with pytest.raises(ValueError, match=r"edges\.txt\.gz"):
        nm.read_network(packed, sample_edges=0.5)


@pytest.mark.parametrize("header", ["target,source", "a,b", "source,target,weight"])
def test_a_part_with_other_columns_is_refused(header, tmp_path):
    rows = "".join(f"{node},{node + 1}\n" for node in range(200))
    (tmp_path / "1.csv").write_text("source,target\n" + rows)
    (tmp_path / "2.csv").write_text(header + "\n" + (rows.replace("\n", ",1\n") if "weight" in header else rows))
    with pytest.raises(ValueError, match=r"2\.csv"):
        nm.read_network(tmp_path, directed=True, sample_edges=0.5)


@pytest.mark.parametrize(
    "options, words",
    [
        ({"sample_edges": 0}, "above 0 and at most 1"),
        ({"sample_edges": 20}, "above 0 and at most 1"),
        ({"sample_edges": "half"}, "above 0 and at most 1"),
        ({"sample_edges": 0.5, "sample_memory": "1GB"}, "sample_edges='auto'"),
        ({"sample_edges": "auto", "sample_memory": "much"}, "number of bytes"),
        ({"sample_edges": "auto", "sample_memory": "10kB"}, "raise sample_memory="),
        ({"sample_edges": 0.5, "density": 0.1}, "density="),
        ({"sample_edges": 0.5, "missing": "unknown"}, "missing="),
    ],
)
def test_options_without_a_meaning_are_refused(long_list, options, words):
    with pytest.raises(ValueError, match=words):
        nm.read_network(long_list, **options)


def test_a_first_part_may_be_empty_or_just_a_header(tmp_path):
    (tmp_path / "0.csv").touch()
    (tmp_path / "1.csv").write_text("source,target\n")
    (tmp_path / "2.csv").write_text("source,target\n" + "".join(f"{node},{node + 1}\n" for node in range(200)))
    assert nm.read_network(tmp_path, sample_edges=1).n_edges == 200


def test_what_a_sample_reads_otherwise_than_the_whole_is_warned_of(tmp_path):
    rows = "".join(f"a{node},a{node + 1}\n" for node in range(200))
    (tmp_path / "year=2019").mkdir()
    (tmp_path / "year=2019" / "0.csv").write_text("source,target\n250.0,a1\n250,a2\n" + rows)
    warnings = " ".join(nm.read_network(tmp_path, sample_edges=1).warnings)
    assert "'year=2019'" in warnings
    assert "'7.0' is the node 7" in warnings


def test_line_breaks_in_cells_are_refused_with_their_cause():
    rows = "".join(f'{node},{node + 1},"some\nwords\nmore"\n' for node in range(400))
    with pytest.raises(ValueError, match="quote"):
        nm.read_network(io.StringIO("source,target,text\n" + rows), delimiter=",", sample_edges=0.5)


def test_rows_without_any_cell_are_skipped():
    rows = "".join(f"a{node},a{node + 1}\n" + ["", "  \n", ",\n"][node % 50 // 24] for node in range(200))
    assert nm.read_network(io.StringIO("source,target\n" + rows), sample_edges=1).n_edges == 200


def test_a_line_of_sizes_above_the_first_part_is_no_edge(tmp_path):
    (tmp_path / "part-0.txt").write_text("100 4\n1 2\n2 3\n")
    (tmp_path / "part-1.txt").write_text("3 4\n1 3\n")
    with pytest.raises(ValueError, match="numbers of nodes and edges"):
        nm.read_network(tmp_path, sample_edges=1, rng=0)


def test_a_link_to_a_folder_of_parts_is_not_skipped_in_silence(tmp_path):
    for name in ("parts", "elsewhere"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "part.csv").write_text("1,2\n2,3\n")
    (tmp_path / "parts" / "more").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(ValueError, match="link that is not followed"):
        nm.read_network(tmp_path / "parts", sample_edges=1, rng=0)
