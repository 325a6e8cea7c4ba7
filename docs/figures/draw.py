"""Draws the manual's figures: make figures. That of coverage comes from benchmarks/coverage_figure.py."""

import contextlib
import doctest
import math
import os
import re
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
from PIL import Image

import graphons
import netmoments as nm
from netmoments.motifs import drawing_of, shape_of
from netmoments.motifs.numbering import code_of, number_of
from netmoments.motifs.orbits import edge_orbits_up_to, orbits_up_to
from netmoments.plotting.motifs import plot_motif

HERE = Path(__file__).resolve().parent
MOST_COLUMNS, ORBIT_COLUMNS = 7, 8
GREYS = 8


def save(figure, name):
    figure.savefig(HERE / f"{name}.png", dpi=110, metadata={"Software": None})


def gallery():
    """Each picture in the gallery shows the motifs that the table below it names."""
    for section in (HERE.parent / "gallery.md").read_text(encoding="utf-8").split("](figures/gallery-")[1:]:
        name, motifs = section.partition(".png")[0], re.findall(r"(?m)^\| `([^`]+)` \| `([^`]+)`", section)
        rows = math.ceil(len(motifs) / MOST_COLUMNS)
        columns = math.ceil(len(motifs) / rows)
        figure, axes = plt.subplots(rows, columns, figsize=(1.25 * columns, 1.4 * rows), layout="constrained")
        for ax in axes.flat:
            ax.set_axis_off()
        for ax, (motif, edges) in zip(axes.flat, motifs, strict=False):
            (nm.Motif(edges, name=motif) if "r0" in edges else nm.Motif(motif)).plot(ax=ax)
        save(figure, f"gallery-{name}")


def orbits(kind, size):
    """Every motif, with the number that its column's name ends in at each node."""
    numbers = {}
    for column, (motif, nodes) in orbits_up_to(kind, size, False).items():
        numbers.setdefault(motif, {}).update(dict.fromkeys(nodes, int(re.search(r"\d+$", str(column))[0])))
    rows = math.ceil(len(numbers) / ORBIT_COLUMNS)
    figure, axes = plt.subplots(rows, ORBIT_COLUMNS, figsize=(1.3 * ORBIT_COLUMNS, 1.45 * rows), layout="constrained")
    for ax in axes.flat:
        ax.set_axis_off()
    for place, (ax, (motif, own)) in enumerate(zip(axes.flat, numbers.items(), strict=False)):
        titles = {"undirected": f"G{place}", "two-mode": f"bmotif{number_of(shape_of(motif))}"}
        named = nm.Motif(motif, name=titles.get(kind, code_of(shape_of(motif))))
        plot_motif(drawing_of(named), ax, [own[node] for node in range(motif.n_nodes)])
    save(figure, f"orbits-{kind}")
    path = HERE / f"orbits-{kind}.png"
    Image.open(path).convert("L").quantize(GREYS, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def edge_orbits(kind, size):
    """Every motif, with each column's number on the first edge of its orbit."""
    numbers = {}
    for column, orbit in edge_orbits_up_to(kind, size, False).items():
        numbers.setdefault(orbit.motif, {})[orbit.edges[0]] = int(str(column).removeprefix("lp"))
    rows = math.ceil(len(numbers) / ORBIT_COLUMNS)
    figure, axes = plt.subplots(rows, ORBIT_COLUMNS, figsize=(1.3 * ORBIT_COLUMNS, 1.45 * rows), layout="constrained")
    for ax in axes.flat:
        ax.set_axis_off()
    for place, (ax, (motif, on_edges)) in enumerate(zip(axes.flat, numbers.items(), strict=False), 1):
        named = nm.Motif(motif, name=f"G{place}" if kind == "undirected" else f"bmotif{place}")
        plot_motif(drawing_of(named), ax, on_edges=on_edges)
    save(figure, f"edge-orbits-{kind}")
    path = HERE / f"edge-orbits-{kind}.png"
    Image.open(path).convert("RGB").quantize(2 * GREYS, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def effects():
    """The examples of designs.md are run as they stand, up to their plot."""
    names = {}
    for example in doctest.DocTestParser().get_examples((HERE.parent / "designs.md").read_text(encoding="utf-8")):
        exec(example.source, names)
        if "axes" in names:
            return save(names["axes"].figure, "effects")


def roles():
    frame = nm.count_orbits(nx.les_miserables_graph(), 4)
    save(nm.plot_orbits(frame, ["Valjean", "Myriel", "Napoleon"]).figure, "roles")
    for kind, size in {"undirected": 5, "two-mode": 6, "directed": 3}.items():
        orbits(kind, size)
        if kind != "directed":
            edge_orbits(kind, size)


def nodes():
    """The figure of the first example in nodes.md."""
    names = {}
    for example in doctest.DocTestParser().get_examples((HERE.parent / "nodes.md").read_text(encoding="utf-8")):
        exec(example.source, names)
        if "axes" in names:
            return save(names["axes"].figure, "nodes")


def worm():
    """The figure of worm.md, if the real networks are at hand."""
    if folder := os.environ.get("NETMOMENTS_NETWORKS"):
        names = {}
        with contextlib.chdir(folder):
            for example in doctest.DocTestParser().get_examples((HERE.parent / "worm.md").read_text(encoding="utf-8")):
                if not example.exc_msg:
                    exec(example.source, names)
        save(names["axes"].figure, "worm")


def collections():
    rings = {f"ring {k}": nx.watts_strogatz_graph(30 + k, 4, 0.4, seed=k) for k in range(20)}
    random = {f"random {k}": nx.gnm_random_graph(30 + k, 60 + 2 * k, seed=k) for k in range(15)}
    some = {name: graph for name, graph in (rings | random).items() if int(name.split()[1]) < 8}
    save(nm.plot_distances(nm.distances(some, "gcd-11")).figure, "distances")
    save(nm.discrepancy(rings, random, names=("rings", "random"), rng=0).plot().figure, "discrepancy")


if __name__ == "__main__":
    novel, club = nx.les_miserables_graph(), nx.karate_club_graph()
    save(nm.analyze(novel).plot().figure, "intervals")
    save(nm.compare(novel, club, ["triangle", "transitivity"], names=("novel", "club")).plot().figure, "comparison")
    profile = nm.significance(novel, "4-node", induced=True, rng=0).plot(label="novel")
    save(nm.significance(club, "4-node", induced=True, rng=0).plot(label="club", ax=profile).figure, "profiles")
    groups = ([graphons.named(name).sample(60, rng=k) for k in range(12)] for name in ("block-model", "constant"))
    table = nm.compare_groups(*groups, ["triangle", "transitivity"], names=("patients", "controls"), rng=0)
    save(table.plot().figure, "groups")
    save(nm.fit(novel, "planted-partition", rng=0).plot().figure, "fit")
    effects()
    gallery()
    roles()
    collections()
    nodes()
    worm()
