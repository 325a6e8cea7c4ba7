"""Runs a study: lays out the grid, shares out the work, and resumes from a file."""

import contextlib
import itertools
import os
import time
from collections.abc import Generator, Iterable, Iterator
from typing import Any

import numpy as np

import graphons
from netmoments import _checks
from netmoments._types import Array, Seed
from netmoments.experiments.bootstrap import BOOTSTRAPS
from netmoments.experiments.replication import STUDY_METHODS, Cell, Chunk, Protocol, run_chunk, shaped
from netmoments.experiments.store import open_store
from netmoments.experiments.study import Study
from netmoments.experiments.truth import as_graphon, truth
from netmoments.motifs import as_targets, default_motifs
from netmoments.ustat.cluster import connect
from netmoments.ustat.designs import budget, design_name
from netmoments.ustat.execution import Runner, blas_limit
from netmoments.ustat.progress import Progress

_CHUNK, _BOOTSTRAP_CHUNK = 25, 2  # replications; stored chunks are found by these
_SECONDS_WORTH_PROCESSES = 4.0
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def simulate(
    graphon: Any,
    motifs: Any = None,
    *,
    n: Any,
    rho: Any = 1.0,
    alpha: Any = None,
    design: Any = None,
    methods: Any = "auto",
    replications: int = 1000,
    confidence_level: Any = 0.95,
    normalize: bool = False,
    smoothing: float = 0.0,
    n_bootstrap: int = 200,
    output: str | os.PathLike[str] | None = None,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Study:
    """Measure how intervals perform on networks drawn from graphons.

    The arguments from `graphon` to `methods`, and `confidence_level`, each take one value or a
    list, and the study covers every combination. Other options are those of `estimate`.

    Parameters
    ----------
    graphon
        A model from `graphons`, or its name.
    rho
        A number, or a function of n.
    alpha, design
        None counts exactly.
    methods
        Those of `estimate`, and the paper's baselines: `complete` (`edgeworth` on exact counts)
        and the `resample` and `subsample` bootstraps of `n_bootstrap` rounds.
    output
        A file that receives results as they come. The same call resumes from it, and may add
        cells or replications.
    workers
        A long study runs on this many processes, all cores by default.

    Examples
    --------
    >>> study = simulate("block-model", "triangle", n=[50, 100], replications=200, rng=0)
    >>> study.to_frame()["coverage"].between(0.9, 0.99).tolist()
    [True, True]
    """
    runner = Runner(workers, executor, False)
    targets = default_motifs(normalize) if motifs is None else as_targets(motifs)
    methods = [_checks.choice(method, "method", STUDY_METHODS) for method in _listed(methods, "methods")]
    levels = [_checks.level(level) for level in _listed(confidence_level, "confidence_level")]
    replications = _checks.integer(replications, "replications", 2)
    models = _by_name([as_graphon(model) for model in _listed(graphon, "graphon")])
    cells = _grid(models, n, rho, alpha, design, max(getattr(target, "n_nodes", 3) for target in targets))
    with blas_limit(workers):
        truths = {
            (name, density): [truth(models[name], target, density, normalize) for target in targets]
            for name, density in dict.fromkeys((cell.graphon, cell.rho) for cell in cells)
        }
    size = _BOOTSTRAP_CHUNK if set(methods) & set(BOOTSTRAPS) else _CHUNK
    chunks = [Chunk(cell, i, min(i + size, replications)) for i in range(0, replications, size) for cell in cells]
    with open_store(output) as store:
        seed = store.seed if rng is None and store.seed is not None else _checks.seed(rng)
        rounds = _checks.integer(n_bootstrap, "n_bootstrap", 2)
        protocol = Protocol(
            models, targets, methods, levels, bool(normalize), _checks.smoothing(smoothing), rounds, seed
        )
        store.agree(_settings(protocol))
        done = {chunk: shaped(protocol, *arrays) for chunk in chunks if (arrays := store.get(chunk))}
        missing = [chunk for chunk in chunks if chunk not in done]
        with (
            Progress("simulating", len(chunks), progress) as bar,
            contextlib.closing(_run(protocol, missing, runner)) as ran,
        ):
            for arrays_of_chunk, chunk in zip(ran, missing, strict=True):
                done[chunk] = arrays_of_chunk
                if output is not None:
                    store.put(chunk, arrays_of_chunk)
                bar.update(len(done))
    outcomes = {
        cell: tuple(map(np.concatenate, zip(*(done[chunk] for chunk in chunks[i :: len(cells)]), strict=True)))
        for i, cell in enumerate(cells)
    }
    return Study(_protocol=protocol, _truths=truths, _outcomes=outcomes)


def _listed(values: Any, name: str) -> list[Any]:
    listed = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    if not listed:
        raise ValueError(f"{name} is empty; give at least one value")
    return [
        value for i, value in enumerate(listed) if not any(value is other or value == other for other in listed[:i])
    ]


def _by_name(models: list[graphons.Graphon]) -> dict[str, graphons.Graphon]:
    named: dict[str, graphons.Graphon] = {}
    for number, model in enumerate(models, 1):
        named[f"{model.name} ({number})" if model.name in named else model.name] = model
    return named


def _grid(models: Iterable[str], n: Any, rho: Any, alpha: Any, design: Any, degree: int) -> list[Cell]:
    sizes = [_checks.integer(size, "n", degree) for size in _listed(n, "n")]
    if isinstance(design, np.ndarray):
        raise TypeError("a study takes designs by name, not as arrays of tuples")
    budgets = []
    for power, name in itertools.product(_listed(alpha, "alpha"), _listed(design, "design")):
        budget(1, power, None, max(degree, 3))
        if name is not None and design_name(name, None, None) == "complete":
            power = None
        if power is None and alpha is None and design_name(name, None, None) not in (None, "complete"):
            raise ValueError(f"design {name!r} needs a budget: give alpha")
        budgets.append((None, None) if power is None else (float(power), design_name(name, power, None)))
    cells = (
        Cell(model, size, _checks.number(density(size) if callable(density) else density, "rho"), *chosen)
        for model, density, chosen, size in itertools.product(models, _listed(rho, "rho"), budgets, sizes)
    )
    return list(dict.fromkeys(cells))


def _settings(protocol: Protocol) -> dict[str, Any]:
    """All that decides a cell's results. A graphon is known by its name and by means of its values."""
    settings = {
        "motifs": [getattr(target, "name", target) for target in protocol.targets],
        "methods": protocol.methods,
        "confidence_level": protocol.levels,
        "normalize": protocol.normalize,
        "smoothing": protocol.smoothing,
        "n_bootstrap": protocol.n_bootstrap,
        "seed": protocol.seed,
    }
    points = np.arange(1, 50_001)[None, :] * np.sqrt([[2], [3]]) % 1
    for name, model in protocol.models.items():
        values = model(*points)
        settings[f"graphon {name}"] = [f"{np.mean(values * weight):.8e}" for weight in (1, values, points[0])]
    return settings


def _run(protocol: Protocol, chunks: list[Chunk], runner: Runner) -> Generator[tuple[Array, Array], None, None]:
    """Start in this process, and move to several once the work proves long.

    Threads would not help: a small replication is mostly Python.
    """
    if runner.remote:
        yield from runner.map(run_chunk, protocol, chunks)
        return
    spent = 0.0
    for number, chunk in enumerate(chunks):
        if runner.workers > 1 and number and spent / number * (len(chunks) - number) > _SECONDS_WORTH_PROCESSES:
            yield from _on_processes(protocol, chunks[number:], runner.workers)
            return
        if number == 0:  # the first replication also loads the kernels
            run_chunk(protocol, chunk._replace(stop=chunk.start + 1))
        started = time.perf_counter()
        arrays = run_chunk(protocol, chunk)
        spent += time.perf_counter() - started
        yield arrays


def _on_processes(protocol: Protocol, chunks: list[Chunk], workers: int) -> Iterator[tuple[Array, Array]]:
    import signal

    import loky  # unlike multiprocessing, it needs no __main__ guard in the user's script

    ignore_interrupts = {"initializer": signal.signal, "initargs": (signal.SIGINT, signal.SIG_IGN)}
    pool = loky.ProcessPoolExecutor(min(workers, len(chunks)), env=_ONE_THREAD, **ignore_interrupts)
    remote = connect(pool)
    remote.cancels = False  # the workers are killed instead, and loky fails on a task that was also cancelled
    try:
        yield from remote.map(run_chunk, protocol, chunks)
    finally:
        pool.shutdown(kill_workers=True)
