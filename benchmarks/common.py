"""What the benchmarks share: data, timing and tables."""

import argparse
import os
import platform
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import scipy.sparse

import netmoments as nm
from netmoments.interpreter.calls import allowance

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "results"
NETWORKS = Path(os.environ.get("NETMOMENTS_NETWORKS", ROOT.parent / "shared" / "networks"))
ALWAYS_COMPILED = "from netmoments.interpreter.calls import allowance; allowance.seconds_left = 0; "
allowance.seconds_left = 0  # a first call is timed in a process of its own, and all others as machine code


def real_network(name, suffix=".txt.gz", **options):
    """A network that is not ours to ship, or None with a word on why."""
    path = NETWORKS / f"{name}{suffix}"
    if path.exists():
        return nm.read_network(path, **options)
    print(f"skipped {name}: no {path}; set NETMOMENTS_NETWORKS to the folder that holds it", file=sys.stderr)
    return None


def power_law(m, directed=False):
    """A Chung-Lu graph with degree exponent 2.5, its nodes in random order."""
    n, rng = m // 10, np.random.default_rng(0)
    names = rng.permutation(n).astype(np.int32)
    u, v = (names[(n * rng.random(m) ** 3).astype(np.int32)] for _ in range(2))
    keep = u != v
    arcs = scipy.sparse.csr_array((np.ones(keep.sum(), bool), (u[keep], v[keep])), shape=(n, n))
    return (arcs if directed else arcs + arcs.T).astype(np.int8)


def best_times(*functions, seconds=2.0, least=3):
    """The best time of each function when warm. They take turns of 0.1 s, so that all meet the same machine."""
    times = [[] for _ in functions]
    for function in functions:
        function()
    deadline = time.perf_counter() + seconds
    while len(times[0]) < least or time.perf_counter() < deadline:
        for function, own in zip(functions, times, strict=True):
            turn = time.perf_counter()
            while (started := time.perf_counter()) < turn + 0.1:
                function()
                own.append(time.perf_counter() - started)
    return [min(own) for own in times]


def seconds_in_release(commit, setup, statement, repeat=6):
    """The best time of a statement in a process of its own, with the code of this commit, or else of the checkout."""
    program = (
        f"import timeit, graphons, netmoments as nm; {'' if commit else ALWAYS_COMPILED}{setup}\n"
        f"print(min(timeit.repeat(lambda: {statement}, 'import gc; gc.enable()', repeat={repeat}, number=1)))"
    )
    return float(printed_in_release(commit, program))


def printed_in_release(commit, program, **environment):
    """What a program prints when it runs on the code of this commit, or else of the checkout."""
    folder = ROOT if commit is None else RESULTS / f"release-{commit}"  # kept, with its compiled kernels
    if not folder.exists():
        packages = ["git", "archive", commit, "netmoments", "graphons"]
        archive = subprocess.run(packages, cwd=ROOT, check=True, capture_output=True).stdout
        folder.mkdir(parents=True)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    command = [sys.executable, "-c", program]
    return subprocess.run(command, cwd=folder, env=os.environ | environment, check=True, capture_output=True).stdout


def simulation_arguments(description, tables, replications):
    """The command line of a script that simulates any of several named tables."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(tables)}; all by default")
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--replications", type=int, default=replications)
    parser.add_argument("--workers", type=int)
    return parser.parse_args()


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def machine():
    about = Path("/proc/cpuinfo")
    lines = about.read_text().splitlines() if about.exists() else []
    name = next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), None)
    return f"{name or platform.processor()}, {os.cpu_count()} cores, Python {platform.python_version()}"


def results_file(name):
    RESULTS.mkdir(exist_ok=True)
    return RESULTS / name
