"""The commands `orbits` and `copies`."""

import csv
import io
import json
import math
import os
import shutil
import signal
import subprocess
import sys
import types
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import netmoments as nm
from netmoments.cli import main, roles


@pytest.fixture
def run(capsys):
    return lambda *arguments: (main(list(map(str, arguments))), *capsys.readouterr())


def rows_in(text):
    return list(csv.reader(io.StringIO(text)))


@pytest.mark.parametrize("induced", [True, False])
def test_orbits_prints_the_frame(run, induced):
    frame = nm.count_orbits(nx.karate_club_graph(), 4, induced=induced)
    arguments = "orbits", "--example", "karate", "--size", 4, *["--no-induced"] * (not induced)
    code, out, err = run(*arguments)
    assert (code, rows_in(out)) == (0, rows_in(frame.to_csv()))
    assert "note: weights" in err
    record = json.loads(run(*arguments, "--json")[1])
    assert [node["counts"] for node in record["nodes"]] == frame.to_numpy().tolist()
    assert run(*arguments, "--output", "o.csv", "--plot", "p.png", "--node", 0, 33)[:2] == (0, "")
    assert Path("o.csv").read_text(encoding="utf-8") == out
    assert sorted(os.listdir()) == ["o.csv", "p.png"]


def test_two_mode_output_tells_the_sides(run):
    Path("web.txt").write_text("1 1\n1 2\n2 1\n", encoding="utf-8")
    rows = rows_in(run("orbits", "web.txt", "--two-mode", "--size", 2)[1])
    assert list(map(",".join, rows)) == ["node,side,np1,np2", "1,row,0,2", "2,row,0,1", "1,column,2,0", "2,column,1,0"]
    head, (row, *columns) = rows_in(run("copies", "web.txt", "--two-mode", "--motif", "row_wedge")[1])
    assert (head, row, sorted(columns)) == (["row_0", "column_1", "column_2"], "1", ["1", "2"])


def test_huge_counts_are_written_exactly():
    count, stream = math.comb(10**6, 4), io.StringIO()
    roles.write_orbits(stream, pd.DataFrame([[count], [1]], dtype=object), nm.as_network(nx.path_graph(2)))
    assert rows_in(stream.getvalue())[1] == ["0", str(count)]


def test_copies_prints_the_frame(run):
    frame = nm.find_copies(nx.les_miserables_graph(), "paw", 50, induced=True)
    arguments = "copies", "--example", "les-miserables", "--motif", "paw", "--induced", "--limit", 50
    code, out, err = run(*arguments)
    assert (code, rows_in(out)[1:]) == (0, frame.to_numpy().tolist())
    assert "node_0 - node_1" in err
    assert run(*arguments, "--output", "c.csv")[:2] == (0, "")
    assert Path("c.csv").read_text(encoding="utf-8") == out


def test_labels_are_safe_as_text_and_a_directed_motif_reads_arcs(run):
    Path("g.csv").write_text('source,target\n=A1,"b,c"\n"b,c",@d\n', encoding="utf-8")
    assert rows_in(run("copies", "g.csv", "--motif", "arc")[1])[1:] == [["'=A1", "b,c"], ["b,c", "'@d"]]
    assert [row[0] for row in rows_in(run("orbits", "g.csv", "--size", 2)[1])[1:]] == ["'=A1", "b,c", "'@d"]


def test_an_interrupted_list_leaves_the_old_file(run, monkeypatch):
    def interrupted(stream, *_):
        stream.write("half")
        raise KeyboardInterrupt

    monkeypatch.setattr(roles, "write_copies", interrupted)
    Path("c.csv").write_text("old", encoding="utf-8")
    assert run("copies", "--example", "karate", "--motif", "edge", "--output", "c.csv")[0] == 130
    assert (os.listdir(), Path("c.csv").read_text(encoding="utf-8")) == (["c.csv"], "old")


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("code", [141, 130])
def test_an_endless_list_stops_at_a_closed_pipe_or_ctrl_c(code):
    nx.write_edgelist(nx.star_graph(3000), "star.txt", data=False)
    command = [sys.executable, "-m", "netmoments", "copies", "star.txt", "--motif", "five_star"]
    home = {"PYTHONPATH": str(Path(nm.__file__).parents[1])}
    with subprocess.Popen(
        command,
        env=os.environ | home,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it as ignored
    ) as process:
        assert process.stdout.readline().startswith(b"node_0")
        assert process.stdout.readline().startswith(b"0,")
        process.stdout.close() if code == 141 else process.send_signal(signal.SIGINT)
        err = process.communicate(timeout=30)[1].decode()
    assert process.returncode == code
    assert "--limit 1000" in err
    assert "error" not in err.lower()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("orbits g.txt --size 6", "up to --size 5"),
        ("orbits g.txt --plot p.png", "give both"),
        ("orbits g.txt --plot p.png --node z", "no node 'z'"),
        ("orbits g.txt --output missing/o.csv", "folder does not exist"),
        ("copies g.txt --motif edge --output g.txt", "own file"),
        ("copies --example karate --motif edge --nodes g.txt --output g.txt", "own file"),
        ("orbits g.txt --output new/", "is a folder"),
        ("orbits g.txt --output o.png --plot o.png --node 1", "same file"),
        ("copies g.txt --motif edge --motif triangle", "one motif at a time"),
        ("copies g.txt --motif edge --limit -1", "at least 0"),
    ],
)
def test_bad_input(run, arguments, cause):
    Path("g.txt").write_text("a b\nb c\n", encoding="utf-8")
    code, out, err = run(*arguments.split())
    assert (code, out, os.listdir()) == (1, "", ["g.txt"])
    assert cause in err


def write_star():
    """It has C(3000, 3) = 4.5e9 three-stars. A row of four labels, of five letters each, takes 24 bytes."""
    nx.write_edgelist(nx.star_graph([f"n{number:04}" for number in range(3001)]), "star.txt", data=False)


@pytest.mark.parametrize(
    ("limit", "notice"),
    [
        ([], r"4.5e\+09 copies of three_star, in 110 GB, will take about 1\d\d minutes"),
        (["--limit", 10**8], r"1e\+08 copies of three_star, in 2.4 GB, will take about 2 minutes"),
    ],
)
def test_the_notice_of_a_long_list_counts_the_writing(run, monkeypatch, limit, notice):
    write_star()
    monkeypatch.setattr(roles, "write_copies", lambda *_: None)
    with pytest.warns(UserWarning, match=notice):
        run("copies", "star.txt", "--motif", "three_star", *limit)


def test_a_list_too_long_for_the_disk_is_refused(run, monkeypatch):
    write_star()
    monkeypatch.setattr(shutil, "disk_usage", lambda _: types.SimpleNamespace(total=10**10, free=10**9))
    arguments = "copies", "star.txt", "--motif", "three_star", "--output", "c.csv"
    code, _, err = run(*arguments)
    assert (code, os.listdir()) == (1, ["star.txt"])
    assert "about 110 GB, and the disk has 1 GB free; list some with --limit 1000" in err
    assert run(*arguments, "--limit", 1000)[0] == 0
    assert os.path.getsize("c.csv") == len("node_0,node_1,node_2,node_3\n") + 1000 * 24
