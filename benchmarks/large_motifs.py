"""Motifs of five and six nodes beside ORCA: python benchmarks/large_motifs.py [sets] [ends] [large]"""

import sys
import time
import warnings

import networkx as nx
import numpy as np
import orbit_count
from common import best_times, header, machine, power_law, real_network, row

import netmoments as nm


def sets():
    header("Network", "Induced", "21 five-node motifs", "ORCA, nodes", "Ratio", "112 six-node motifs", "Ratio to 21")
    for name, orca_nodes in (("ca-grqc", 5), ("facebook", 4), ("blogcatalog", 4)):
        if network := real_network(name):
            graph = nx.from_scipy_sparse_array(network.to_scipy())
            (peer,) = best_times(
                lambda g=graph, k=orca_nodes: orbit_count.node_orbit_counts(g, graphlet_size=k), least=1
            )
            for induced in (False, True):
                (five,) = best_times(lambda n=network, i=induced: nm.analyze(n, "5-node", induced=i, rng=0), least=1)
                six = seconds(network, "6-node") if name == "facebook" and not induced else None
                rest = (f"{six:.1f} s", f"{six / five:.1f}") if six else ("", "")
                row(
                    name,
                    "yes" if induced else "no",
                    f"{five:.2f} s",
                    f"{peer:.2f} s, {orca_nodes}",
                    f"{five / peer:.2f}",
                    *rest,
                )


def seconds(network, motifs):
    started = time.perf_counter()
    nm.analyze(network, motifs, rng=0)
    return time.perf_counter() - started


def ends():
    """Sampled against exact, over the 21 five-node motifs and 5 seeds."""
    header(
        "Network", "Induced", "Mean error ÷ sampling error", "Its spread", "Interval ends ÷ width: median", "Largest"
    )
    for name in ("polbooks", "power-grid", "cora-directed", "jazz"):
        if network := real_network(name):
            for induced in (False, True):
                exact, errors, gaps = nm.analyze(network, "5-node", induced=induced, design="complete"), [], []
                for seed in range(5):
                    for motif, found in nm.analyze(
                        network, "5-node", induced=induced, design="connected", rng=seed
                    ).items():
                        limits = np.array(exact[motif].confidence_interval())
                        gaps.append(np.abs(found.confidence_interval() - limits).max() / np.ptp(limits))
                        errors += (
                            [(found.estimated_count - exact[motif].count) / found.sampling_error]
                            if found.sampling_error
                            else []
                        )
                figures = (
                    f"{np.mean(errors):.2f}",
                    f"{np.std(errors):.2f}",
                    f"{np.median(gaps):.1%}",
                    f"{max(gaps):.1%}",
                )
                row(name, "yes" if induced else "no", *figures)


def large():
    network = nm.as_network(power_law(10**7))
    header("Motif, on a power-law graph of 10^7 edges", "Seconds", "Copies", "Relative sampling error")
    for motif in ("P5", "C5", "house", "bowtie", "wheel", "K5", "C6", "prism", "K6"):
        started, result = time.perf_counter(), nm.estimate(network, motif, rng=0)
        error = f"{result.sampling_error / result.estimated_count:.2%}" if result.sampling_error else "exact"
        row(motif, f"{time.perf_counter() - started:.1f}", f"{result.estimated_count:.3g}", error)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(machine())
    for table in sys.argv[1:] or ("sets", "ends", "large"):
        {"sets": sets, "ends": ends, "large": large}[table]()
