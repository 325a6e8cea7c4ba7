"""Each command: arguments -> a library call -> output."""

import contextlib
import os
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import netmoments as nm
from netmoments import _checks
from netmoments.cli import output
from netmoments.cli.arguments import EXAMPLES
from netmoments.motifs import Request
from netmoments.network import DIRECTED
from netmoments.readers.tables import node_tables

_READING = (
    "format",
    "directed",
    "two_mode",
    "n_nodes",
    "threshold",
    "symmetrize",
    "header",
    "columns",
    "delimiter",
    "encoding",
    "member",
    "nodes",
)
_SHARED = ("induced", "normalize", "alpha", "design", "workers", "progress")
_OF_OBJECTS = ("n_nodes", "threshold", "directed", "two_mode")


def analyze(arguments: Namespace) -> None:
    with _session(arguments) as options:
        network = _example(arguments) if arguments.example else _read(arguments.file, arguments)
        report = nm.analyze(network, n_tuples=arguments.n_tuples, **_method(arguments), **options)
    shown = {"confidence_level": arguments.level, "simultaneous": arguments.simultaneous}
    output.plot(arguments, lambda: report.plot(**shown).figure)
    table = report._text(report._rows(arguments.level, arguments.simultaneous), report._remarks())
    output.show(arguments, table, report.to_dict(**shown), "moments", report._warnings() + report._notes())


def compare(arguments: Namespace) -> None:
    with _session(arguments) as options:
        first, second = (_read(path, arguments) for path in arguments.files)
        comparison = nm.compare(first, second, n_tuples=arguments.n_tuples, **_method(arguments), **options)
    output.plot(arguments, lambda: comparison.plot(confidence_level=arguments.level).figure)
    output.show_table(arguments, comparison, comparison.to_dict(confidence_level=arguments.level), "differences")


def significance(arguments: Namespace) -> None:
    import graphons

    own = {
        name: getattr(arguments, name) for name in ("rho", "alternative", "n_resamples", "swaps_per_edge", "n_tuples")
    }
    with _session(arguments) as options:
        own["null"] = graphons.named(arguments.null) if arguments.null in graphons.NAMES else arguments.null
        own["groups"] = arguments.groups and node_tables.groups_in(arguments.groups)
        networks = {path: _read(path, arguments) for path in arguments.files} or {"": _example(arguments)}
        tables = {name: nm.significance(network, **own, **options) for name, network in networks.items()}
    if len(tables) == 1:
        (table,) = tables.values()
        output.plot(arguments, lambda: table.plot().figure)
        output.show_table(arguments, table, table.to_dict(), "motifs")
        return

    def profiles() -> Any:
        axes = None
        for path, table in tables.items():
            axes = table.plot(label=os.path.basename(path), ax=axes)
        return axes and axes.figure

    output.plot(arguments, profiles)
    output.show_each(arguments, tables, "motifs")


def simulate(arguments: Namespace) -> None:
    from netmoments.cli import models

    with _session(arguments) as options:
        study = nm.simulate(
            models.chosen(arguments, lambda path: _read(path, arguments)),
            n=arguments.n,
            rho=arguments.rho or 1.0,
            methods=arguments.method or "auto",
            replications=arguments.replications,
            confidence_level=arguments.level,
            output=arguments.output,
            **options,
        )
    output.plot(arguments, getattr(study, f"plot_{arguments.plot_kind.replace('-', '_')}"))
    output.show(arguments, repr(study), study.to_dict(), "cells", [])


def _method(arguments: Namespace) -> dict[str, Any]:
    return {"method": arguments.method, "n_resamples": arguments.n_resamples}


def _example(arguments: Namespace) -> nm.Network:
    import networkx as nx

    example = getattr(nx, EXAMPLES[arguments.example])()
    return nm.as_network(example, **{name: getattr(arguments, name) for name in _OF_OBJECTS})


def _read(path: str, arguments: Namespace) -> nm.Network:
    return nm.read_network(path, **{name: getattr(arguments, name) for name in _READING})


@contextlib.contextmanager
def _session(arguments: Namespace) -> Iterator[dict[str, Any]]:
    """Check what is quick to check, and yield the options that all commands share."""
    if "level" in arguments:
        _checks.level(arguments.level)
    output.check_plot(arguments)
    arguments.directed = arguments.directed or DIRECTED in Request(arguments.motif).kinds
    options = {name: getattr(arguments, name) for name in _SHARED if name in arguments}
    with _client(arguments.scheduler) as executor:
        yield options | {"motifs": arguments.motif, "rng": arguments.seed, "executor": executor}


def _client(address: str | None) -> Any:
    if address is None:
        return contextlib.nullcontext()
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("--scheduler needs dask; install netmoments with its [dask] extra") from None
    try:
        return Client(address, timeout=5)
    except (OSError, ValueError) as error:
        raise ValueError(f"no dask scheduler answers at {address}; check the address") from error
