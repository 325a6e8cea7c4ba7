"""Time and memory of `by_type` and of the constrained nulls: python benchmarks/typed_and_constrained.py

The nulls are set against the null of the degrees, and `by_type` against release 1.2.0.
"""

import numpy as np
from common import NETWORKS, best_times, header, machine, printed_in_release
from spatial_models import DECAYS, SpatialModel
from speed import duration, verdict

import netmoments as nm

RELEASE = "6c70216"
BY_TYPE = """
import time, tracemalloc, numpy as np, scipy.sparse, netmoments as nm
rng = np.random.default_rng(0)
n, m = 100_000, 10**6
sources = rng.integers(n, size=m)
targets = (sources + rng.integers(1, 60, size=m)) % n
network = nm.as_network(scipy.sparse.coo_array((np.ones(m), (sources, targets))), node_types=rng.integers(17, size=n))
tracemalloc.start()
nm.analyze(network, "triangle", by_type=True).to_frame()
peak = tracemalloc.get_traced_memory()[1]
tracemalloc.stop()
seconds = []
for _ in range(2):
    start = time.perf_counter()
    nm.analyze(network, "triangle", by_type=True).to_frame()
    seconds.append(time.perf_counter() - start)
print(min(seconds), peak)
"""


def by_type():
    (our_time, our_bytes), (their_time, their_bytes) = (
        map(float, printed_in_release(commit, BY_TYPE).split()) for commit in (None, RELEASE)
    )
    work = "`by_type`, 969 triangles, 10⁶ edges"
    verdict(f"{work}: time", "1.2.0", duration(our_time), our_time / their_time, 0.2)
    verdict(f"{work}: memory", "1.2.0", f"{our_bytes / 1e6:,.0f} MB", our_bytes / their_bytes, 0.2)


def against_the_degrees(work, network, target, **options):
    ours, theirs = best_times(
        lambda: nm.significance(network, rng=0, **options), lambda: nm.significance(network, rng=0)
    )
    verdict(work, "the degrees alone", duration(ours), ours / theirs, target)


def allowed():
    if NETWORKS.is_dir():
        worm = nm.read_network(NETWORKS / "adult-worm-synapses.csv", directed=True, where={"type": "chemical"})
        contacts = nm.read_network(NETWORKS / "adult-worm-contact.csv")
        against_the_degrees("`allowed=`, the adult worm", worm, 10, allowed=contacts, disallowed="keep")


def space():
    rng = np.random.default_rng(0)
    for decay, dimensions in zip(list(DECAYS)[:2], (3, 2), strict=True):
        model = SpatialModel(500, dimensions, "uniform", decay, degree=10, peak=0.8, spread=0.3, kind="undirected")
        positions = model.positions(rng)
        network = nm.as_network(model.sample(model.chances(positions, rng), rng))
        against_the_degrees(f"`positions=`, 500 nodes, {decay} decay", network, 30, positions=positions)


if __name__ == "__main__":
    print(machine())
    header("Work", "Against", "Ours", "Ratio", "Target")
    allowed()
    space()
    by_type()
