"""Settings for all tests, the examples in docstrings and docs among them."""

import shutil

import hypothesis
import matplotlib
import pytest

matplotlib.use("agg")
hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
hypothesis.settings.load_profile("seeded")


def _copy_the_worm(folder):
    from oracles import NETWORKS

    if not NETWORKS.is_dir():
        pytest.skip("the real networks are not shipped; see docs/speed.md")
    for path in NETWORKS.glob("adult-worm-*"):
        shutil.copy(path, folder)


@pytest.fixture(autouse=True)
def _scratch_folder(request, tmp_path, monkeypatch):
    import matplotlib.pyplot as plt

    if request.node.path.name == "worm.md":
        _copy_the_worm(tmp_path)
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")
