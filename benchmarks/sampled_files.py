"""Time and memory of `sample_edges=` on an edge list that is far larger than its sample.

Each measurement is a process of its own, so that its peak of resident memory is the whole cost. Linux reports
that. The list is written to the results folder once, and takes about 16 bytes an edge.
"""

import argparse
import json
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pyarrow.csv
from common import header, machine, results_file, row

ROWS_A_BLOCK = 10**7
EDGES_A_NODE = 100
MEASURED = """
import json, re, time
started = time.perf_counter()
{program}
peak = int(re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1]) * 1024
print(json.dumps([time.perf_counter() - started, peak, found]))
"""
PANDAS = "import pandas as pd; found = sum(len(chunk) for chunk in pd.read_csv({path!r}, chunksize=10**6))"
OURS = """
import netmoments as nm
network = nm.read_network({path!r}, rng=0, {options})
report = nm.analyze(network, population_size="all")
triangles = report["triangle"]
found = [network.edges_seen, network.n_edges, triangles.count, *map(round, triangles.population_count_interval())]
"""
CLUSTER = """
from dask.distributed import Client
client = Client(n_workers=2, threads_per_worker=1, memory_limit={limit}, dashboard_address=None)
"""


def written(n_edges):
    """A Chung-Lu graph with degree exponent 2.5, its nodes in random order."""
    path = results_file(f"edges-{n_edges:.0e}.csv")
    if not path.exists():
        rng = np.random.default_rng(0)
        names = rng.permutation(n_edges // EDGES_A_NODE)
        unfinished = path.with_suffix(".part")
        with unfinished.open("wb") as stream:
            stream.write(b"source,target\n")
            for start in range(0, n_edges, ROWS_A_BLOCK):
                uniforms = rng.random((2, min(ROWS_A_BLOCK, n_edges - start)))
                sources, targets = names[(names.size * uniforms**3).astype(int)]
                table = pa.table({"source": sources, "target": targets})
                pyarrow.csv.write_csv(table, stream, pyarrow.csv.WriteOptions(include_header=False))
        unfinished.rename(path)
    return path


def measured(program):
    """The seconds, the peak in bytes, and what the program found."""
    command = [sys.executable, "-c", MEASURED.format(program=program)]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.splitlines()[-1])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=float, default=3e8)
    path = written(int(parser.parse_args().edges))
    size = path.stat().st_size
    limit = max(size // 4, 7 * 10**8)
    measured(OURS.format(path=str(written(10**7)), options="sample_edges=0.5"))  # compiles the kernels
    programs = {
        "`sample_edges=0.02`": OURS.format(path=str(path), options="sample_edges=0.02"),
        "The same on one core": OURS.format(path=str(path), options="sample_edges=0.02, workers=1"),
        '`sample_edges="auto"`, for 1 GB': OURS.format(path=str(path), options="sample_edges='auto'"),
        f"Two dask workers of {limit / 1e9:.1f} GB": CLUSTER.format(limit=limit)
        + OURS.format(path=str(path), options="sample_edges=0.02, executor=client")
        + "client.close()",
    }
    peer_seconds, _, n_rows = measured(PANDAS.format(path=str(path)))
    print(f"{machine()}; {n_rows:,} rows in {size / 1e9:.1f} GB, which pandas reads in {peer_seconds:.0f} s")
    header("Reading and analysing", "Seconds", "Ratio to pandas", "Peak", "q", "Edges kept", "Triangles")
    for work, program in programs.items():
        seconds, peak, (chance, n_edges, seen, low, high) = measured(program)
        costs = f"{seconds:.0f}", f"{seconds / peer_seconds:.2f}", f"{peak / 1e9:.2f} GB"
        row(work, *costs, f"{chance:.3g}", f"{n_edges:,}", f"{seen:,} seen; {low:.4g} to {high:.4g}")


if __name__ == "__main__":
    main()
