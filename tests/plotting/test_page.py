"""Every figure fits a page, and no text in it is clipped or lies on another. FIGURES=folder saves them to look at."""

import functools
import itertools
import math
import os
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from matplotlib.text import Text

import graphons
import netmoments as nm
from netmoments.plotting import page

LONG = "a very long name that somebody gave to it, with $5 and no end in sight "
NOVEL, CLUB = nx.les_miserables_graph(), nx.karate_club_graph()


def directed(seed, n=40):
    return nm.as_network(nx.gnp_random_graph(n, 0.08 + 0.005 * seed, seed=seed, directed=True), directed=True)


def visits():
    return nm.as_network(nx.davis_southern_women_graph(), two_mode=True)


def typed():
    return nm.as_network(CLUB, node_types="club", weighted=True)


def multiplex(seed=0):
    layers = {name: directed(seed + k).to_scipy() for k, name in enumerate([LONG, "kin", "work"])}
    return nm.as_network(
        layers, edge_types=True, directed=True, node_types=[LONG[: 9 * (k % 6 + 1)] for k in range(40)]
    )


def signed():
    return nm.as_network(graphons.Signed(graphons.named("block-model"), 0.7).sample(40, rng=0), signed=True)


def matrices(count=12):
    return [np.corrcoef(np.random.default_rng(k).normal(size=(30, 20 + k))) for k in range(count)]


def against_null(graph, motifs=None, **options):
    return nm.significance(graph, motifs, n_resamples=39, rng=0, **options)


def overlaid(*tables):
    ax = None
    for label, table in tables:
        ax = table.plot(label=label, ax=ax)
    return ax


def regression(**options):
    data = {LONG: [f"strain number {k % 4}" for k in range(12)]}
    return nm.regress(matrices(), data, LONG, motifs=["4-node", "3-node", "transitivity"], n_resamples=99, **options)


@functools.cache
def study():
    return nm.simulate("block-model", "5-node", n=[20, 25], replications=5, rng=0, workers=1)


FIGURES = {
    "intervals": lambda: nm.analyze(NOVEL).plot(),
    "intervals-shared": lambda: nm.analyze(CLUB).plot(ax=nm.analyze(NOVEL).plot()),
    "intervals-199": lambda: nm.analyze(directed(0), "4-node", induced=True).plot(),
    "intervals-triads": lambda: nm.analyze(directed(0)).plot(simultaneous=True),
    "intervals-two-mode": lambda: nm.analyze(visits(), ["4-node", "5-node"], induced=True, normalize=True).plot(),
    "intervals-typed": lambda: nm.analyze(typed(), by_type=True, intensity=True, normalize=True).plot(),
    "intervals-mixed": lambda: nm.analyze(directed(0), [nm.Motif("ffl", name=LONG), "chain", "300"]).plot(),
    "profile-199": lambda: overlaid(*((f"web {k}", against_null(directed(k), "4-node", induced=True)) for k in (0, 1))),
    "profile-triads": lambda: overlaid(*((LONG + str(k), against_null(directed(k))) for k in range(5))),
    "profile-nulls": lambda: overlaid(
        *(("club", against_null(CLUB, "4-node", null=own)) for own in ("degrees", "edges"))
    ),
    "profile-two-mode": lambda: against_null(visits(), "5-node", induced=True).plot(),
    "profile-typed": lambda: against_null(typed(), ["vshape", "triangle", "paw"], by_type=True).plot(),
    "ratios-multiplex": lambda: overlaid(
        *((LONG, against_null(multiplex(), "chain", by_type=True, null=own)) for own in ("shuffle", "degrees"))
    ),
    "ratios-signed": lambda: against_null(signed(), "signed-triangles").plot(),
    "intervals-multiplex": lambda: nm.analyze(multiplex(), "ffl [kin, kin&work, *]", by_type=True).plot(),
    "two-networks": lambda: nm.compare(directed(0), directed(9), names=(LONG, "b" * 80)).plot(),
    "two-mode-pair": lambda: nm.compare(visits(), visits(), "4-node", induced=True, paired=True).plot(),
    "groups": lambda: nm.compare_groups(*([directed(k + j) for k in range(4)] for j in (0, 4)), rng=0).plot(),
    "many-named": lambda: nm.analyze_many({LONG + str(k): directed(k % 9) for k in range(30)}).plot(),
    "many-40": lambda: nm.analyze_many({f"mouse {k}": directed(k % 9) for k in range(40)}, ["ffl", "300"]).plot(),
    "distances-79": lambda: nm.analyze_many({LONG + str(k): directed(k % 9) for k in range(79)}).pairwise().plot(),
    "many-years": lambda: nm.analyze_many({2000 + k: directed(k) for k in range(9)}, ["ffl", "300"]).plot(),
    "many-cuts": lambda: nm.analyze_many(matrices(), "5-node", density=[0.1, 0.2, 0.3]).plot(),
    "distances": lambda: nm.analyze_many({LONG + str(k): directed(k % 9) for k in range(30)}).pairwise().plot(),
    "heat-map": lambda: nm.plot_distances(nm.distances({LONG + str(k): directed(k) for k in range(12)})),
    "heat-map-80": lambda: nm.plot_distances(
        nm.distances([directed(k % 20) for k in range(80)]), groups={k: LONG[: 4 + 20 * (k % 3)] for k in range(80)}
    ),
    "discrepancy": lambda: nm.discrepancy(
        *([directed(k + j) for k in range(6)] for j in (0, 9)), names=(LONG, "b" * 80), rng=0
    ).plot(),
    "nodes": lambda: regression(density=[0.1, 0.2], by_node=True, rng=0).plot(),
    "nodes-against-a-null": lambda: nm.significance(
        nx.relabel_nodes(NOVEL, lambda name: LONG + name), "triangle", null="edges", by_node=True, rng=0
    ).plot(),
    "effects": lambda: regression(density=0.2, rng=0).plot(),
    "effect-curves": lambda: regression(density=[0.1, 0.2, 0.3], rng=0).plot(),
    "fit": lambda: nm.fit(CLUB, "planted-partition", n_resamples=39, rng=0).plot(),
    "orbits-73": lambda: nm.plot_orbits(nm.count_orbits(NOVEL), list(NOVEL)[:12]),
    "orbits-two-mode": lambda: nm.plot_orbits(nm.count_orbits(visits()), ["Evelyn Jefferson", "E8"]),
    "motif": lambda: nm.Motif("bi_fan", name=LONG, induced=True).plot(),
    "study-motifs": lambda: study().select(n=20).plot_coverage(),
    "study-panels": lambda: study().plot_cdf_error(),
    "study-map": lambda: study().plot_coverage_map(),
    "study-qq": lambda: study().plot_qq(),
}


def drawn_texts(figure, monkeypatch):
    """Each text that is drawn, with its box."""
    found, draw = [], Text.draw

    def noting(text, renderer):
        if text.get_visible() and text.get_text().strip():
            found.append((text, text.get_window_extent(renderer).frozen()))
        draw(text, renderer)

    monkeypatch.setattr(Text, "draw", noting)
    figure.canvas.draw()
    return list(dict(found).items())


def overlap(first, second):
    (a, ours), (b, theirs) = first, second
    if (angle := a.get_rotation()) % 90 and b.get_rotation() == angle:  # slanted labels, which hang side by side
        lines = max(own.get_text().count("\n") + 1 for own in (a, b))
        height = lines * a.get_fontsize() * a.figure.dpi / 72
        return ours.overlaps(theirs) and abs(ours.x1 - theirs.x1) * math.sin(math.radians(angle)) < height
    return ours.padded(-0.5).overlaps(theirs.padded(-0.5))


@pytest.mark.parametrize("name", FIGURES)
def test_a_figure_fits_a_page_and_its_texts_are_whole_and_apart(name, monkeypatch):
    figure = FIGURES[name]().figure
    short, long = sorted(figure.get_size_inches())
    assert short <= page.SHORT_INCHES and long <= page.LONG_INCHES
    texts, frame = drawn_texts(figure, monkeypatch), figure.bbox.padded(1)
    if folder := os.environ.get("FIGURES"):
        figure.savefig(Path(folder, f"{name}.png"))
    assert texts
    assert [text for text, box in texts if not (frame.contains(*box.min) and frame.contains(*box.max))] == []
    assert [(a[0], b[0]) for a, b in itertools.combinations(texts, 2) if overlap(a, b)] == []


def test_a_selection_is_announced_and_holds_the_most_telling_motifs():
    report = nm.analyze(directed(0), "4-node", induced=True)
    ax = report.plot()
    assert "21 of 199 motifs" in ax.get_title("left")
    shown = sorted(line.get_xdata()[0] for line in ax.lines if line.get_marker() == "o" and len(line.get_xdata()))
    assert shown == sorted(result.estimate for result in report.values())[-21:]


def test_only_the_induced_rows_of_a_mixed_list_are_called_so():
    ax = nm.analyze(directed(0), ["ffl", "300"]).plot()
    assert "induced" not in ax.get_xlabel().lower()
    assert [label.get_text() for label in ax.get_yticklabels()] == ["ffl", "induced 300"]
    assert "induced" in nm.analyze(directed(0), ["300", "reciprocity"]).plot().get_xlabel()


def test_overlaid_profiles_name_every_null_and_keep_what_the_user_drew():
    tables = [against_null(CLUB, "4-node", null=null) for null in ("degrees", graphons.named("constant"))]
    ax = tables[0].plot()
    own = ax.axvline(1)
    tables[1].plot(ax=ax)
    assert own in ax.lines
    assert "2 null models" in ax.get_title("left")
    first, second = (text.get_text() for text in ax.get_legend().get_texts())
    assert "degrees" in first and "constant" in second


def test_overlaid_ratios_have_one_bar_for_each_motif_and_null():
    tables = [against_null(signed(), "signed-triangles", null=null) for null in ("shuffle", "degrees")]
    ax = overlaid(*zip("ab", tables, strict=True))
    bars = [bar.get_segments()[0][:, 0] for bar in ax.collections]
    results = [result for table in tables for result in table.values()]
    assert [bar[1] for bar in bars] == pytest.approx([1 + 2 * own.standard_deviation / own.expected for own in results])


def test_results_share_axes_only_if_they_show_the_same_thing():
    ax = nm.analyze(NOVEL).plot()
    for other in (nm.analyze(CLUB, ["edge", "C4"]), nm.analyze(CLUB, induced=True)):
        with pytest.raises(ValueError, match="other motifs"):
            other.plot(ax=ax)
    nm.analyze(CLUB).plot(ax=ax)
    assert [text.get_text()[:13] for text in ax.get_legend().get_texts()] == ["Network of 77", "Network of 34"]
    with pytest.raises(ValueError, match="other motifs"):
        against_null(CLUB, "4-node").plot(ax=against_null(NOVEL, "4-node", induced=True).plot())


def test_ties_among_adjusted_p_values_are_broken_by_the_raw_ones():
    table = nm.compare(nx.barabasi_albert_graph(40, 2, seed=1), CLUB, "5-node")
    shown = {label.get_text().removesuffix(" †") for label in table.plot().get_yticklabels()}
    pvalues = {label: own.pvalue() for (label, _), own in zip(table._pictures(), table.values(), strict=True)}
    assert shown == set(sorted(pvalues, key=pvalues.get)[: page.MOST_PAIRS])


def test_a_figure_marks_exactly_the_rows_that_have_warnings():
    first, second = nx.gnp_random_graph(80, 0.08, seed=0), nx.gnp_random_graph(90, 0.08, seed=1)
    table = nm.compare(first, nx.relabel_nodes(second, str), ["vshape", "K4"])
    assert [bool(own.warnings) for own in table.values()] == [False, True]
    for ax in (table.plot(), nm.analyze_many([first, second], ["vshape", "K4"]).plot()):
        assert [label.get_text().endswith("†") for label in ax.get_yticklabels()] == [False, True]
        assert "† has a warning" in ax.get_title("left")


def test_a_figure_of_induced_motifs_gives_their_common_density():
    assert f"density of {nx.density(NOVEL):.3g}" in nm.compare(NOVEL, CLUB, ["G5", "triangle"]).plot().get_title("left")
