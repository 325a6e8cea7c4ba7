"""Draws the manual's figures: make figures. That of coverage comes from benchmarks/coverage_figure.py."""

import math
import re
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx

import graphons
import netmoments as nm

HERE = Path(__file__).parent
MOST_COLUMNS = 7


def save(figure, name):
    figure.savefig(HERE / f"{name}.png", dpi=110, metadata={"Software": None})


def gallery():
    """Each picture in the gallery shows the motifs that the table below it names."""
    for section in (HERE.parent / "gallery.md").read_text(encoding="utf-8").split("](figures/")[1:]:
        name, motifs = section.partition(".png")[0], re.findall(r"(?m)^\| `([^`]+)` \| `([^`]+)`", section)
        rows = math.ceil(len(motifs) / MOST_COLUMNS)
        columns = math.ceil(len(motifs) / rows)
        figure, axes = plt.subplots(rows, columns, figsize=(1.25 * columns, 1.4 * rows), layout="constrained")
        for ax in axes.flat:
            ax.set_axis_off()
        for ax, (motif, edges) in zip(axes.flat, motifs, strict=False):
            (nm.Motif(edges, name=motif) if "r0" in edges else nm.Motif(motif)).plot(ax=ax)
        save(figure, name)


if __name__ == "__main__":
    novel, club = nx.les_miserables_graph(), nx.karate_club_graph()
    save(nm.analyze(novel).plot().figure, "intervals")
    save(nm.compare(novel, club, ["triangle", "transitivity"], names=("novel", "club")).plot().figure, "comparison")
    profile = nm.significance(novel, "4-node", induced=True, rng=0).plot(label="novel")
    save(nm.significance(club, "4-node", induced=True, rng=0).plot(label="club", ax=profile).figure, "profiles")
    groups = ([graphons.named(name).sample(60, rng=k) for k in range(12)] for name in ("block-model", "constant"))
    table = nm.compare_groups(*groups, ["triangle", "transitivity"], names=("patients", "controls"), rng=0)
    save(table.plot().figure, "groups")
    gallery()
