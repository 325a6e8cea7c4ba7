"""Time and memory as ratios to peers in the same run: python benchmarks/speed.py [SECTION ...]

Our time starts from a scipy CSR matrix and includes the intervals. A peer's graph is already built.
"""

import argparse
import functools
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import tracemalloc
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import scipy.sparse
from common import (
    ALWAYS_COMPILED,
    NETWORKS,
    best_times,
    header,
    machine,
    power_law,
    printed_in_release,
    real_network,
    row,
    seconds_in_release,
)

import graphons
import netmoments as nm
from netmoments import ustat

LAST_RELEASE = "6c70216"  # 1.2.0


def versus(work, peer_name, target, ours, *peers, **timing):
    mine, *theirs = best_times(ours, *peers, **timing)
    verdict(work, peer_name, duration(mine), mine / min(theirs), target)


def duration(seconds):
    return f"{seconds * 1e3:,.3g} ms" if seconds < 0.9995 else f"{seconds:.2f} s"


def verdict(work, against, ours, ratio, target):
    row(
        work,
        against,
        ours,
        f"{ratio:.2f}" if ratio >= 0.01 else f"{ratio:.1g}",
        f"≤ {target:.3g}" + " **missed**" * (ratio > target),
    )


def edges_of(matrix):
    upper = scipy.sparse.triu(matrix, format="coo")
    return upper.row.astype(np.int64), upper.col.astype(np.int64)


def as_igraph(matrix):
    return igraph.Graph(matrix.shape[0], np.column_stack(edges_of(matrix)))


def intervals(matrix, motifs=None):
    return nm.analyze(matrix, motifs).confidence_intervals()


def real_matrices(names=("facebook", "blogcatalog")):
    return {name: net.to_scipy() for name in names if (net := real_network(name))}


def exact():
    import networkit

    targets = {"facebook": 0.4, "blogcatalog": 0.5, "ca-grqc": 1}
    for name, matrix in (real_matrices(targets) | {"power law, 10⁷ edges": power_law(10**7)}).items():
        built = networkit.Graph(matrix.shape[0])
        built.addEdges(edges_of(matrix))
        peers = [
            as_igraph(matrix).transitivity_local_undirected,
            lambda g=built: networkit.centrality.LocalClusteringCoefficient(g, turbo=True).run(),
        ]
        against = "local clustering, the faster of igraph and NetworKit"
        versus(f"Five motifs, {name}", against, targets.get(name, 0.22), lambda m=matrix: intervals(m), *peers)
    dense = graphons.named("block-model").sample(2000, rng=0)
    versus(
        "Five motifs, dense, n = 2,000",
        "igraph",
        0.2,
        lambda: intervals(dense),
        as_igraph(dense).transitivity_local_undirected,
    )
    small = graphons.named("block-model").sample(100, rng=0)
    graph = nx.from_scipy_sparse_array(small)
    versus("Five motifs, n = 100", "networkx `triangles`", 0.13, lambda: intervals(small), lambda: nx.triangles(graph))


def dense_matrices():
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(5000, 100)))
    for option, value, most in (("density", 0.1, 10), ("threshold", 0.1, 3)):
        size = peak(functools.partial(nm.as_network, matrix, **{option: value})) / matrix.size
        verdict(
            f"Peak memory, `{option}={value}`, n = 5,000", f"{most} bytes an entry", f"{size:.1f} B", size / most, 1
        )


def inputs():
    for name, matrix in (real_matrices(["facebook"]) | {"10⁶ edges": power_law(10**6)}).items():
        entries, order = matrix.tocoo(), np.random.default_rng(0).permutation(matrix.nnz)
        weighted = matrix.astype(float)
        weighted.data[:] = 1 + entries.row % 7 + entries.col % 7
        shuffled = type(entries)((entries.data[order], (entries.row[order], entries.col[order])), matrix.shape)
        forms = {"COO": entries, "shuffled COO": shuffled, "CSC": matrix.tocsc(), "weighted CSR": weighted}
        for form, own in forms.items():
            versus(f"From {form}, {name}", "0/1 CSR", 1.5, lambda m=own: intervals(m), lambda m=matrix: intervals(m))
        for library, graph, export in graph_objects(matrix):
            ours, theirs, plain = best_times(lambda g=graph: intervals(g), export, lambda m=matrix: intervals(m))
            against = "1.5 times its export of the edges, plus CSR"
            verdict(f"From {library}, {name}", against, duration(ours), ours / (1.5 * theirs + plain), 1)
    per_edge = max(peak(lambda m=own: intervals(m)) for own in forms.values()) / (matrix.nnz / 2)
    verdict("Peak memory, the worst of those matrices", "60 bytes an edge", f"{per_edge:.0f} B", per_edge / 60, 1)


def graph_objects(matrix):
    """Each library's graph, with its own export of the edges."""
    built, edges = as_igraph(matrix), list(zip(*(ends.tolist() for ends in edges_of(matrix)), strict=True))
    yield "igraph", built, built.get_edgelist
    plain = nx.Graph(edges)
    yield "networkx", plain, lambda: list(plain.edges())
    named = nx.Graph((f"n{u}", f"n{v}", {"weight": 2.5}) for u, v in edges)
    yield "networkx with names and weights", named, lambda: list(named.edges(data="weight"))


def four_nodes():
    import orbit_count

    for name, matrix in real_matrices().items():
        graph = nx.from_scipy_sparse_array(matrix)
        ours, orca = (lambda m=matrix: intervals(m, "all")), (lambda g=graph: orbit_count.node_orbit_counts(g, 4))
        versus(f"Nine motifs, {name}", "ORCA", 0.5, ours, orca, least=1)


def directed():
    if network := real_network("gnutella-directed", directed=True):
        matrix = network.to_scipy()
        graph = igraph.Graph(matrix.shape[0], np.column_stack(matrix.nonzero()), directed=True)
        peers = graph.triad_census, lambda: graph.motifs_randesu(3)
        versus("Triad census, gnutella", "igraph's faster way", 0.25, lambda: intervals(matrix, "triads"), *peers)


def directed_power_law():
    """Not run by default: igraph takes many minutes, so it is timed once, in one way."""
    matrix = power_law(10**6, directed=True)
    graph = igraph.Graph(matrix.shape[0], np.column_stack(matrix.nonzero()), directed=True)
    (ours,), started = best_times(lambda: intervals(matrix, "triads")), time.perf_counter()
    graph.motifs_randesu(3)
    verdict(
        "Triad census, power law, 10⁶ arcs", "igraph", f"{ours:.2f} s", ours / (time.perf_counter() - started), 0.25
    )


def two_mode():
    web = nm.as_network(power_law(10**6, directed=True), two_mode=True)
    merged = nm.as_network(scipy.sparse.bmat([[None, web.to_scipy()], [web.to_scipy().T, None]], "csr"))
    ours, as_one_mode = (lambda: intervals(web, "butterfly")), (lambda: intervals(merged, "four_cycle"))
    versus("Butterflies, 10⁶ edges", "our four-cycle", 1.5, ours, as_one_mode)


def bootstrap():
    if network := real_network("jazz"):
        resampled, plain = (lambda m=method: nm.analyze(network, method=m, rng=0) for method in ("bootstrap", "auto"))
        versus("999 resamples, jazz", "one plain call", 150, resampled, plain)


def significance():
    for name in ("jazz", "ca-grqc", "facebook", "worm-directed"):
        if network := real_network(name, directed="directed" in name):
            matrix, draws = network.to_scipy(), 39
            graph = (
                igraph.Graph(matrix.shape[0], np.column_stack(matrix.nonzero()), True)
                if network.directed
                else as_igraph(matrix)
            )

            def by_hand(graph=graph):
                rewired = graph.copy()
                rewired.rewire(n=10 * graph.ecount())
                return rewired.motifs_randesu(3)

            ours, theirs = best_times(
                lambda n=network, k=draws: nm.significance(n, "3-node", induced=True, n_resamples=k), by_hand
            )
            verdict(
                f"A random network, {name}",
                "igraph's rewiring and count",
                f"{ours / draws * 1e3:.3g} ms",
                ours / draws / theirs,
                0.2,
            )


def sampled():
    cases = [
        ("n = 1,000, alpha 2.5", graphons.named("block-model").sample(1000, rng=0), 2.5, 0.75),
        ("power law, alpha 1.25", power_law(10**7), 1.25, 3),
    ]
    for name, matrix, alpha, target in cases:
        for motif in ("triangle", "out_triangle"):
            n, r = matrix.shape[0], nm.Motif(motif).n_nodes
            versus(
                f"Sampled {motif}, {name}",
                "numpy drawing the integers",
                target,
                lambda m=matrix, a=alpha, k=motif: nm.estimate(m, k, alpha=a, rng=0),
                lambda n=n, a=alpha, r=r: np.random.default_rng(0).integers(n, size=(int(n**a), r)),
            )


def engine():
    import dcor

    rng = np.random.default_rng(0)
    x, (u, v) = rng.random(10_000), rng.normal(size=(2, 10_000, 10))

    def kernel(a, b, c):
        return a * b * c

    def bare():
        return kernel(*x[np.random.default_rng(0).integers(x.size, size=(3, 10**6))]).mean()

    versus(
        "U-statistic, cheap kernel, 10⁶ tuples",
        "numpy draw, gather, evaluate",
        3,
        lambda: ustat.estimate(x, kernel, degree=3, alpha=1.5).confidence_interval(),
        bare,
    )
    versus(
        "Distance covariance, n = 10,000",
        "`dcor`",
        0.2,
        lambda: ustat.distance_covariance(u, v, alpha=1.5).confidence_interval(),
        lambda: dcor.u_distance_covariance_sqr(u, v),
        least=1,
    )
    few, more = rng.normal(0.6, size=30), rng.normal(size=300)
    versus(
        "`two_sample_test`, 30 against 300",
        "`dcor`, with 199 permutations",
        1,
        lambda: ustat.two_sample_test(few, more, kernel="energy", rng=0),
        lambda: dcor.homogeneity.energy_test(few, more, num_resamples=199, random_state=0),
    )


def sampling():
    n, blocks, smooth = 10**6, graphons.named("block-model"), graphons.named("smooth")
    rho, smooth_rho = (20 / n / nm.true_moment(model, "edge") for model in (blocks, smooth))
    chances = (rho * np.array([[0.6, 0.2], [0.2, 0.2]])).tolist()

    def sample():
        return blocks.sample(n, rho=rho, rng=0)

    versus(
        "Sample a block model, 10⁷ edges", "igraph `SBM`", 2, sample, lambda: igraph.Graph.SBM(chances, [n // 2] * 2)
    )
    versus("Sample a smooth graphon", "our block model", 3, lambda: smooth.sample(n, rho=smooth_rho, rng=0), sample)


def reading():
    import pandas as pd

    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("small.csv", "large.csv")]
        for path, m in zip(paths, (10**6, 10**7), strict=True):
            pd.DataFrame(np.random.default_rng(0).integers(m // 10, size=(m, 2))).to_csv(
                path, header=["from", "to"], index=False
            )
        small, large = (lambda path=path: nm.read_network(path) for path in paths)
        versus("Read 10⁷ edges", "`pandas.read_csv`", 2, large, lambda: pd.read_csv(paths[1]))
        versus("Read 10⁷ edges", "reading 10⁶", 15, large, small)


def reading_text():
    import pandas as pd

    for m, spelled in ((10**6, "10⁶"), (10**7, "10⁷")):
        rng = np.random.default_rng(0)
        names = np.array([f"User_{number:x}" for number in rng.permutation(m)[: m // 10]], object)
        source, target = names[rng.integers(names.size, size=(2, m))]
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "edges.csv")
            weight = rng.integers(1, 10**4, m) / 1000
            pd.DataFrame({"source": source, "target": target, "weight": weight}).to_csv(path, index=False)
            work, ours = f"Read {spelled} edges with names and weights", lambda p=path: nm.read_network(p)
            versus(work, "`pandas.read_csv`", 3, ours, lambda p=path: pd.read_csv(p), least=2)
            size = peak(ours)
            verdict("Its peak memory", "the file's size", f"{size / m:.0f} B an edge", size / path.stat().st_size, 5)


def reading_values():
    """Columns that options choose, and a table of nodes."""
    import pandas as pd

    rng = np.random.default_rng(0)
    n = 10**5
    m = 10**6
    names = np.array([f"User_{number:x}" for number in rng.permutation(m)[:n]], object)
    source, target = names[rng.integers(n, size=(2, m))]
    columns = {"kind": rng.choice(["call", "text"], m), "effect": rng.choice(["activation", "repression"], m)}
    edges = pd.DataFrame({"source": source, "target": target, "count": rng.integers(1, 50, m), **columns})
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        table = Path(folder, "nodes.csv")
        edges.to_csv(path, index=False)
        pd.DataFrame({"id": names, "class": rng.choice(["staff", "pupil"], n)}).to_csv(table, index=False)
        works = {
            "`weighted=` and `where=`": {"weighted": "count", "where": {"kind": "call"}},
            "`signed=`": {"signed": "effect"},
            "a table of 10⁵ nodes": {"nodes": table, "node_types": "class"},
        }
        for work, options in works.items():
            ours = functools.partial(nm.read_network, path, **options)
            versus(f"Read 10⁶ edges with {work}", "`pandas.read_csv`", 10, ours, lambda: pd.read_csv(path), least=2)


def reading_against_release():
    """Choosing among columns must not slow a large list down."""
    import pandas as pd

    rng = np.random.default_rng(0)
    m = 10**6
    numbered = pd.DataFrame(rng.integers(m // 10, size=(m, 2)), columns=["source", "target"])
    weighted = numbered.assign(weight=rng.integers(1, 50, m))
    named = weighted.assign(**{end: "User_" + numbered[end].astype(str) for end in numbered})
    lists = {
        "": (numbered, ""),
        " with `weighted=True`": (weighted, "weighted=True"),
        " with names and counts": (named, ""),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "edges.csv"))
        for words, (frame, options) in lists.items():
            frame.to_csv(path, index=False)
            versus_release(f"Read 10⁶ edges{words}", 1, "pass", f"nm.read_network({path!r}, {options})", repeat=15)


def startup():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "karate.txt")
        nx.write_edgelist(nx.karate_club_graph(), path, data=False)

        def run(*arguments, **environment):
            subprocess.run(
                [sys.executable, *arguments],
                env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | environment,
                check=True,
                capture_output=True,
            )

        command = "-m", "netmoments", "analyze", str(path)
        versus(
            "`netmoments analyze`, whole process",
            "importing numba and scipy.sparse",
            2,
            lambda: run(*command),
            lambda: run("-c", "import numba, scipy.sparse"),
            least=10,
        )


def commands_on(matrices, folder):
    """Each command's words, for these networks as files."""
    paths = [str(Path(folder, f"{number}.txt")) for number in range(len(matrices))]
    for path, matrix in zip(paths, matrices, strict=True):
        np.savetxt(path, np.column_stack(edges_of(matrix)), fmt="%d")
    table = Path(folder, "subjects.csv")
    table.write_text(
        "file,age\n" + "".join(f"{path},{20 + k**1.2}\n" for k, path in enumerate(paths)), encoding="utf-8"
    )
    return {
        "analyze": ["analyze", paths[0]],
        "compare": ["compare", *paths[:2]],
        "orbits": ["orbits", paths[0]],
        "regress": ["regress", str(table), "--effect", "age", "--workers", "1"],
        "significance": ["significance", paths[0], "--n-resamples", "39"],
    }


def seconds_of_command(commit, words, **environment):
    """Of a whole process. Python's own cache of modules is in use, as it is in any installed package."""
    started = time.perf_counter()
    program = f"import sys; from netmoments.cli import main; sys.argv[1:] = {words!r}; sys.exit(main())"
    printed_in_release(commit, program, PYTHONDONTWRITEBYTECODE="", **environment)
    return time.perf_counter() - started


def first_calls():
    """With an empty cache, against a later call that finds all its machine code."""
    with tempfile.TemporaryDirectory() as folder:
        matrices = [graphons.named("block-model").sample(60, rho=0.5, rng=seed) for seed in range(12)]
        commands = commands_on(matrices, folder)
        for name, target in {"analyze": 2, "compare": 3, "orbits": 3, "regress": 3}.items():
            printed_in_release(None, f"{ALWAYS_COMPILED}from netmoments.cli import main; main({commands[name]!r})")
            later = min(seconds_of_command(None, commands[name]) for _ in range(3))
            caches = [str(Path(folder, f"{name}-{number}")) for number in range(3)]
            first = min(seconds_of_command(None, commands[name], NUMBA_CACHE_DIR=cache) for cache in caches)
            verdict(f"First `{name}`, 60 nodes", "a later one", duration(first), first / later, target)


def compiling():
    """The time of a first run on a large network, less that of a second. The releases take two turns each."""
    with tempfile.TemporaryDirectory() as folder:
        matrices = [graphons.named("block-model").sample(10_000, rho=0.007, rng=seed) for seed in range(6)]
        for name, words in commands_on(matrices, folder).items():
            turns = [[first_and_second_run(commit, words) for commit in (None, LAST_RELEASE)] for _ in range(2)]
            ours, theirs = (first - second for first, second in np.min(turns, axis=0).tolist())
            verdict(f"Compiling for `{name}`, 10⁵ edges", "1.2.0", duration(ours), ours / theirs, 0.7)


def first_and_second_run(commit, words):
    with tempfile.TemporaryDirectory() as cache:
        return [seconds_of_command(commit, words, NUMBA_CACHE_DIR=cache) for _ in range(2)]


def versus_release(work, target, setup, statement, repeat):
    """The two take turns, so that both meet the same machine."""
    turns = [
        [seconds_in_release(commit, setup, statement, repeat) for commit in (None, LAST_RELEASE)] for _ in range(3)
    ]
    ours, theirs = np.min(turns, axis=0).tolist()
    verdict(work, "1.2.0", duration(ours), ours / theirs, target)


def slow_counts():
    for name in ("facebook", "ca-grqc"):
        if (path := NETWORKS / f"{name}.txt.gz").exists():
            setup = f"web = nm.read_network({str(path.resolve())!r}, two_mode=True)"
            statement = "nm.estimate(web, 'butterfly').confidence_interval()"
            versus_release(f"Butterflies, {name} read as two-mode", 0.4, setup, statement, repeat=100)
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "matrix.npz"))
        scipy.sparse.save_npz(path, power_law(3 * 10**6), compressed=False)
        setup = f"import scipy.sparse; matrix = scipy.sparse.load_npz({path!r})"
        statement = "nm.estimate(matrix, 'K5').confidence_interval()"
        versus_release("Five-cliques, power law, 3 × 10⁶ edges", 0.4, setup, statement, repeat=5)


def peak(function):
    """Bytes allocated at the peak of a warm call. Numba's arrays are traced too."""
    function()
    tracemalloc.start()
    function()
    size = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return size


def scaling():
    small, large = power_law(10**6), power_law(10**7)
    versus("Five motifs, 10⁷ edges", "10⁶ edges", 15, lambda: intervals(large), lambda: intervals(small))
    per_edge = peak(lambda: intervals(large)) / (large.nnz / 2)
    verdict("Peak memory, five motifs", "60 bytes an edge", f"{per_edge:.0f} B", per_edge / 60, 1)
    few, many = (peak(lambda k=k: nm.estimate(small, "vshape", n_tuples=k)) for k in (10**7, 10**8))
    verdict("Peak memory, 10⁸ sampled tuples", "10⁷ tuples", f"{many / 1e6:.0f} MB", many / few, 1.1)


def interrupt():
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with the signal ignored
    dense, x = graphons.named("block-model").sample(4000, rng=0), np.random.default_rng(0).random(10**5)
    calls = [
        lambda: nm.estimate(dense, "four_clique", design="complete"),
        lambda: nm.estimate(dense, "triangle", n_tuples=10**10),
        lambda: nm.estimate(dense[:300][:, :300], nx.path_graph(5), design="complete"),
        lambda: ustat.variance(x, n_tuples=5 * 10**8),
        lambda: nm.simulate("product", n=300, replications=10**5),
    ]
    delays = []
    for call in calls:
        threading.Timer(4, os.kill, [os.getpid(), signal.SIGINT]).start()
        due = time.perf_counter() + 4
        try:
            while True:
                call()
        except KeyboardInterrupt:
            delays.append(time.perf_counter() - due)
    verdict("Ctrl-C, the slowest of five long calls", "2 s", f"{max(delays):.2f} s", max(delays) / 2, 1)


def cluster():
    from distributed import Client, LocalCluster

    def slow(a, b):
        return sum(abs(a - b) for _ in range(40_000))

    x, options = np.random.default_rng(0).random(200).tolist(), {"degree": 2, "alpha": 1.5, "vectorized": False}
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as local, Client(local) as client:
        remote, alone = (
            lambda e=executor: ustat.estimate(x, slow, executor=e, **options) for executor in (client, None)
        )
        versus("Slow Python kernel, two dask workers", "one core", 1 / 1.7, remote, alone, least=2)


def huge():
    """Not run by default: it takes minutes and about 12 GB."""
    matrix, tenth = power_law(10**8), power_law(10**7)
    versus("Five motifs, 10⁸ edges", "10⁷ edges", 14, lambda: intervals(matrix), lambda: intervals(tenth), least=1)
    per_edge = peak(lambda: intervals(matrix)) / (matrix.nnz / 2)
    verdict("Peak memory, 10⁸ edges", "60 bytes an edge", f"{per_edge:.0f} B", per_edge / 60, 1)


SECTIONS = {
    f.__name__: f
    for f in (
        exact,
        dense_matrices,
        inputs,
        four_nodes,
        directed,
        two_mode,
        bootstrap,
        significance,
        sampled,
        engine,
        sampling,
        reading,
        reading_text,
        reading_values,
        reading_against_release,
        startup,
        first_calls,
        compiling,
        slow_counts,
        scaling,
        interrupt,
        cluster,
        huge,
        directed_power_law,
    )
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    chosen = parser.parse_args().sections or list(SECTIONS)[:-2]
    if unknown := set(chosen) - set(SECTIONS):
        parser.error(f"unknown sections: {', '.join(unknown)}")
    print(machine())
    header("Work", "Against", "Ours", "Ratio", "Target")
    for section in chosen:
        SECTIONS[section]()
