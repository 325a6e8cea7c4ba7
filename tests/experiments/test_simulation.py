import shutil
import sqlite3
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from oracles import FIVE

import graphons
import netmoments as nm
from netmoments.execution import processes
from netmoments.experiments import resuming, simulation

SMALL = {"graphon": "block-model", "motifs": "triangle", "n": [30, 40], "replications": 60, "workers": 1}


def timeless(study):
    return study.to_frame().drop(columns="seconds")


def test_edgeworth_reproduces_the_papers_table():
    table = nm.simulate(
        "block-model", FIVE[1:], n=100, alpha=2.5, methods="edgeworth", replications=2000, rng=1
    ).to_frame()
    assert table["coverage"].tolist() == pytest.approx([0.952, 0.949, 0.945, 0.940], abs=0.015)
    assert table["length"].tolist() == pytest.approx([0.173, 0.035, 0.124, 0.200], rel=0.03)


@pytest.mark.parametrize(
    ("graphon", "n", "rho", "alpha"),
    [
        ("product", 100, 1, None),
        ("constant", 100, 1, None),
        ("block-model", 400, 0.03, None),
        ("block-model", 100, 1, 1.5),
    ],
)
def test_auto_covers_in_every_regime(graphon, n, rho, alpha):
    study = nm.simulate(
        graphon, [*FIVE, "transitivity"], n=n, rho=rho, alpha=alpha, replications=1000, rng=5, workers=1
    )
    table = study.to_frame()
    assert table["coverage"].between(0.92, 0.985).all()
    assert table["relative_length"].median() < 1.2


def test_the_grid_and_its_columns():
    study = nm.simulate(
        ["product", graphons.named("constant")],
        ["edge", "triangle"],
        n=[25, 49],
        rho=lambda n: 2 / n**0.5,
        alpha=[None, 1.5],
        design=["random", "stratified"],
        methods=["auto", "complete"],
        confidence_level=[0.9, 0.99],
        replications=10,
        rng=0,
    )
    table = study.to_frame()
    assert len(table) == 2 * 2 * 2 * 3 * 2 * 2
    assert set(table["rho"]) == {0.4, 2 / 7}
    assert (table["coverage"] + table["too_low"] + table["too_high"]).tolist() == pytest.approx([1] * len(table))
    draws = study.replications()
    covered = ((draws["low"] <= draws["truth"]) & (draws["truth"] <= draws["high"])).mean()
    assert covered == pytest.approx(table[table["confidence_level"] == 0.9]["coverage"].mean())


def test_baselines_and_plots():
    methods = ["normal", "resample", "subsample"]
    study = nm.simulate("block-model", "vshape", n=[36, 64], methods=methods, n_bootstrap=50, replications=30, rng=0)
    lengths = study.to_frame().groupby("method")["length"].mean()
    assert lengths["resample"] == pytest.approx(lengths["normal"], rel=0.3)
    assert lengths["subsample"] > lengths["normal"]
    for plot in (study.plot_coverage, study.plot_cdf, study.plot_cdf_error, study.plot_qq):
        assert set(methods) <= {text.get_text().removeprefix("expected: ") for text in plot().legends[0].texts}


def test_with_one_cell_the_motifs_share_a_panel():
    (ax,) = nm.simulate("product", n=20, replications=5, rng=0).plot_coverage().axes
    assert [label.get_text() for label in ax.get_xticklabels()] == FIVE


def test_an_interrupted_study_resumes(monkeypatch):
    calls, real = [], simulation.run_chunk

    def interrupted(protocol, chunk):
        calls.append(chunk)
        if len(calls) == 5:
            raise KeyboardInterrupt
        return real(protocol, chunk)

    monkeypatch.setattr(simulation, "run_chunk", interrupted)
    with pytest.raises(KeyboardInterrupt):
        nm.simulate(**SMALL, output="study.sqlite")
    resumed = nm.simulate(**SMALL, output="study.sqlite")
    assert len(calls) == 5 + 2  # the two chunks of six that were left
    pd.testing.assert_frame_equal(timeless(resumed), timeless(nm.simulate(**SMALL, rng=resumed.seed)))


def test_processes_give_the_same_results(monkeypatch):
    monkeypatch.setattr(processes, "_SECONDS_WORTH_PROCESSES", 0)
    options = SMALL | {"graphon": graphons.Function(lambda x, y: x * y), "rng": 0}
    pd.testing.assert_frame_equal(timeless(nm.simulate(**options)), timeless(nm.simulate(**options | {"workers": 2})))


def test_a_file_is_never_mixed_with_another_study_or_overwritten():
    nm.simulate(**SMALL, rng=0, output="study.sqlite")
    impostor = graphons.BlockModel([[0.5]], name="block-model")
    for change, cause in [({"rng": 1}, "seed"), ({"motifs": "edge"}, "motifs"), ({"graphon": impostor}, "graphon")]:
        with pytest.raises(ValueError, match=f"differs in its {cause}"):
            nm.simulate(**SMALL | change, output="study.sqlite")
    database = sqlite3.connect("study.sqlite")
    database.execute("PRAGMA user_version = 99")
    database.close()
    with pytest.raises(ValueError, match="format version 99"):
        nm.simulate(**SMALL, output="study.sqlite")
    Path("notes.txt").write_text("precious")
    Path("x.txt").write_text("x")
    for name, content in (("notes.txt", "precious"), ("x.txt", "x")):
        with pytest.raises(ValueError, match="new file name"):
            nm.simulate(**SMALL, output=name)
        assert Path(name).read_text() == content


def test_a_version_1_file_still_opens(monkeypatch):
    shutil.copy((Path(__file__).parents[1] / "study-version-1.sqlite"), "old.sqlite")
    monkeypatch.setattr(simulation, "run_chunk", None)
    with pytest.warns(UserWarning, match="shown as stored"):
        study = nm.simulate("block-model", "triangle", n=30, replications=4, output="old.sqlite")
    assert (study.seed, study.to_frame()["auto_version"][0]) == (1, 1)
    assert study.replications()["estimate"].mul(4060).round().tolist() == [79, 247, 136, 197]


def test_more_replications_never_mix_two_definitions_of_auto():
    shutil.copy((Path(__file__).parents[1] / "study-version-1.sqlite"), "old.sqlite")

    def limits(replications, **options):
        study = nm.simulate("block-model", "triangle", n=30, replications=replications, **options)
        return study.replications()["high"].tolist()

    with pytest.warns(UserWarning, match="shown as stored"):
        before = limits(4, output="old.sqlite")
    with pytest.warns(UserWarning, match="not mixed"):
        assert limits(30, output="old.sqlite") == limits(30, rng=1)
    with pytest.warns(UserWarning, match="shown as stored"):
        assert limits(4, output="old.sqlite") == before != limits(4, rng=1)


@pytest.mark.parametrize(
    "options", [{"graphon": "product", "n": 20}, {"graphon": graphons.BlockModel([[0.4]], two_mode=True), "n": (9, 12)}]
)
@pytest.mark.parametrize("asked", [{"normalize": True}, {}, {"methods": "bootstrap", "n_bootstrap": 39}])
def test_intervals_stored_by_an_earlier_release_are_kept_apart(options, asked, monkeypatch):
    options = options | asked | {"rng": 0, "output": "old.sqlite", "workers": 1}
    with monkeypatch.context() as patch:
        patch.setattr(resuming, "AUTO_VERSION", 2)
        patch.setattr(simulation, "AUTO_VERSION", 2)
        nm.simulate(**options, replications=4)
    with pytest.warns(UserWarning, match="shown as stored"):
        assert set(nm.simulate(**options, replications=4).to_frame()["auto_version"]) == {2}
    with pytest.warns(UserWarning, match="not mixed"):
        assert set(nm.simulate(**options, replications=30).to_frame()["auto_version"]) == {4}


def test_a_version_2_file_still_opens(monkeypatch):
    shutil.copy((Path(__file__).parents[1] / "study-version-2.sqlite"), "old.sqlite")
    monkeypatch.setattr(simulation, "run_chunk", None)
    with pytest.warns(UserWarning, match="shown as stored"):
        study = nm.simulate("block-model", "triangle", n=30, replications=4, output="old.sqlite")
    assert study.replications()["estimate"].mul(4060).round().tolist() == [79, 247, 136, 197]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"n": 2}, "at least 3"),
        ({"rho": 5}, "cannot pass 1"),
        ({"methods": "jackknife"}, "choose from"),
        ({"design": "random"}, "needs a budget"),
        ({"n": []}, "empty"),
        ({"graphon": np.eye(2)}, "graphons.BlockModel"),
        ({"graphon": [[0.5, 0.1], [0.1, 0.3]]}, "graphons.BlockModel"),
        ({"graphon": max}, "graphons.Function"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        nm.simulate(**SMALL | options)


def test_cells_are_selected_and_mapped():
    grid = {"n": [20, 30], "alpha": [1.5, None], "methods": ["auto", "bootstrap"]}
    study = nm.simulate("product", ["edge", "triangle"], **grid, replications=4, n_bootstrap=39, rng=0)
    part = study.select(motif="triangle", n=np.array([30]), alpha=[None])
    expected = study.to_frame().query("motif == 'triangle' and n == 30 and design == 'complete'")
    assert part.to_frame()["length"].tolist() == expected["length"].tolist()
    assert (len(part.plot_cdf().axes), len(study.to_frame())) == (1, 16)
    chosen = study.select(motif="edge", method="bootstrap")
    shown = [float(text.get_text().split()[0]) for text in chosen.plot_coverage_map().axes[0].texts]
    assert shown == (100 * chosen.to_frame()["coverage"]).tolist()
    with pytest.raises(ValueError, match="choose from 20, 30"):
        study.select(n=25)


def test_two_mode_shapes_of_one_size_are_plotted_apart():
    model = graphons.BlockModel([[0.4]], two_mode=True)
    study = nm.simulate(model, "edge", n=[(10, 20), (20, 10)], replications=4, rng=0)
    assert [label.get_text() for label in study.plot_coverage().axes[0].get_xticklabels()] == ["10×20", "20×10"]
    assert study.select(n=(20, 10)).to_frame()["n_rows"].tolist() == [20]
