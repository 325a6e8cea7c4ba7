"""Each command: arguments -> a public function -> output. A flag's destination is that function's keyword."""

import contextlib
import os
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import netmoments as nm
from netmoments import _checks
from netmoments._text import quoted
from netmoments.cli import inputs, output
from netmoments.cli.arguments import names_parts
from netmoments.motifs import Request
from netmoments.motifs.at_nodes import motifs_and_orbits
from netmoments.readers.cuts import Cuts
from netmoments.readers.many.members import members, read_member
from netmoments.readers.tables import node_tables

_SHARED = ("induced", "intensity", "by_type", "normalize", "alpha", "design", "workers", "progress")


def analyze(arguments: Namespace) -> None:
    if arguments.false_discovery_rate is not None and not arguments.pairwise:
        raise ValueError("--false-discovery-rate is for the tests of pairs; give --pairwise too, or leave it out")
    with _session(arguments) as options:
        options |= _keywords(arguments, "n_tuples", "method", "n_resamples")
        reading = inputs.reading(arguments)
        named = {arguments.files[0]: arguments.files[0]} if names_parts(arguments) else _named_files(arguments)
        if arguments.pairwise or list(named) != arguments.files[:1] or Cuts.among(reading):
            return _analyze_many(named, arguments, options | reading.given())
        if arguments.example:
            network = inputs.example(arguments)
        else:
            network = inputs.network_in(arguments.files[0], arguments, options["executor"])
        report = nm.analyze(network, population_size=arguments.population_size, **options)
    shown = {"confidence_level": arguments.level, "simultaneous": arguments.simultaneous}
    output.plot(arguments, lambda: report.plot(**shown).figure)
    output.show_table(arguments, report, report.to_dict(**shown), "moments", simultaneous=arguments.simultaneous)


def _named_files(arguments: Namespace) -> dict[Any, Any]:
    """The source of each network that the files hold. It is empty for an example."""
    if arguments.example and arguments.by is not None:
        raise ValueError("--by names a column of a file; leave it out with --example")
    return members(arguments.files, inputs.reading(arguments), by=arguments.by) if arguments.files else {}


def _analyze_many(named: dict[Any, Any], arguments: Namespace, options: dict[str, Any]) -> None:
    from netmoments.results.many import merged_notes, networks_of

    if arguments.simultaneous or arguments.example or arguments.population_size:
        raise ValueError(
            "--simultaneous, --example and --population-size are for one network, and --pairwise for several files"
        )
    reports = nm.analyze_many(named, on_error=arguments.on_error, **options)
    if arguments.pairwise:
        rate = arguments.false_discovery_rate
        pairs = reports.pairwise(false_discovery_rate=0.05 if rate is None else rate)
        output.plot(arguments, lambda: pairs.plot().figure)
        record = pairs.to_dict() if arguments.json or arguments.csv else {}
        output.show_table(arguments, pairs, record, "pairs")
        output.tell(merged_notes(networks_of(reports)))
    else:
        output.plot(arguments, lambda: reports.plot(confidence_level=arguments.level).figure)
        output.show_table(arguments, reports, reports.to_dict(confidence_level=arguments.level), "moments")


def compare(arguments: Namespace) -> None:
    file_names = tuple(map(os.path.basename, arguments.files))
    names = arguments.names or (file_names if len(set(file_names)) == 2 else None)
    with _session(arguments) as options:
        options |= _keywords(arguments, "paired", "unmatched", "n_tuples", "method", "n_resamples")
        first, second = (
            inputs.network_in(arguments.files[number], arguments, options["executor"], number) for number in (0, 1)
        )
        comparison = nm.compare(first, second, names=names, **options)
    output.plot(arguments, lambda: comparison.plot(confidence_level=arguments.level).figure)
    output.show_table(arguments, comparison, comparison.to_dict(confidence_level=arguments.level), "differences")


def compare_groups(arguments: Namespace) -> None:
    with _session(arguments) as options:
        options |= _keywords(arguments, "paired", "names", "on_error", "n_resamples", "by_node", "orbits")
        table = nm.compare_groups(arguments.first, arguments.second, **options, **inputs.reading(arguments).given())
    output.plot(arguments, lambda: table.plot().figure)
    rows = "nodes" if arguments.by_node else "differences"
    output.show_table(arguments, table, table.to_dict(confidence_level=arguments.level), rows)


def regress(arguments: Namespace) -> None:
    from netmoments.cli import subjects

    with _session(arguments) as options:
        options |= _keywords(arguments, "covariates", "subjects", "on_error", "n_resamples", "by_node", "orbits")
        reading = inputs.reading(arguments)
        networks, data = subjects.study_in(arguments, reading)
        table = nm.regress(networks, data, arguments.effect, **options, **reading.given())
    output.plot(arguments, lambda: table.plot(confidence_level=arguments.level).figure)
    record = table.to_dict(confidence_level=arguments.level)
    if arguments.by_node and arguments.parts and arguments.csv:
        parts = table.to_frame(nodes=True, parts=True, confidence_level=arguments.level)
        records = parts.astype(object).where(parts.notna(), None).to_dict("records")
        record["nodes"] = [row | {"warnings": record["nodes"][0]["warnings"]} for row in records]
    output.show_table(
        arguments, table, record, "nodes" if arguments.by_node else "parts" if arguments.parts else "effects"
    )


def significance(arguments: Namespace) -> None:
    with _session(arguments) as options:
        options |= _keywords(arguments, "rho", "alternative", "n_resamples", "swaps_per_edge", "n_tuples")
        options |= _keywords(arguments, "by_node", "orbits")
        options |= _keywords(arguments, "allowed", "disallowed", "distances", "positions")
        if arguments.positions is not None and not os.path.isfile(arguments.positions) and "," in arguments.positions:
            options["positions"] = arguments.positions.split(",")
        options["null"] = _null_model(arguments)
        options["groups"] = node_tables.levels_given(arguments.groups, "groups", arguments.encoding)
        networks = {path: inputs.network_in(path, arguments) for path in arguments.files}
        networks = networks or {"": inputs.example(arguments)}
        tables = {name: nm.significance(network, **options) for name, network in networks.items()}
    rows = "nodes" if arguments.by_node else "motifs"
    if len(tables) == 1:
        (table,) = tables.values()
        output.plot(arguments, lambda: table.plot().figure)
        output.show_table(arguments, table, table.to_dict(), rows)
    else:
        output.plot(arguments, lambda: _profiles_together(tables))
        output.show_each(arguments, tables, rows)


def _null_model(arguments: Namespace) -> Any:
    import graphons

    if not arguments.null_networks:
        return graphons.named(arguments.null) if arguments.null in graphons.NAMES else arguments.null
    if arguments.null is not None:
        raise ValueError("--null-networks are the null model; leave out --null")
    reading = inputs.reading(arguments)
    return [read_member(source, {}, reading) for source in members(arguments.null_networks, reading).values()]


def _profiles_together(tables: dict[str, Any]) -> Any:
    axes = None
    for path, table in tables.items():
        axes = table.plot(label=os.path.basename(path), ax=axes)
    return axes and axes.figure


def fit(arguments: Namespace) -> None:
    from netmoments.cli import models
    from netmoments.results.fit import with_the_verdict

    _checks.level(arguments.level)
    output.check_plot(arguments)
    family = models.imported(arguments.family, "--family", "p, q") if ":" in arguments.family else arguments.family
    options = _keywords(arguments, "n_resamples", "workers", "progress")
    options |= {name: dict(getattr(arguments, name)) for name in ("start", "bounds", "fixed")}
    inputs.read_as_needed(arguments, Request(arguments.motif))
    with _client(arguments.scheduler) as executor:
        network = inputs.one_network(arguments)
        fitted = nm.fit(network, family, motifs=arguments.motif, rng=arguments.seed, executor=executor, **options)
    output.plot(arguments, lambda: fitted.plot().figure)
    record = fitted.to_dict(confidence_level=arguments.level)
    if arguments.csv:
        record["parameters"] = with_the_verdict(record, "parameters")
    output.show_table(arguments, fitted, record, "parameters")


def orbits(arguments: Namespace) -> None:
    from netmoments.cli import roles

    if bool(arguments.plot) != bool(arguments.node):
        raise ValueError("--plot draws the nodes that --node names; give both, or neither")
    if arguments.plot and arguments.of == "edges":
        raise ValueError("--plot draws the orbits of nodes; leave out --of edges")
    output.check_output(arguments)
    output.check_plot(arguments)
    options = _keywords(arguments, "size", "of", "induced", "intensity", "workers", "progress")
    with _client(arguments.scheduler) as executor:
        arguments.weighted = arguments.weighted or arguments.intensity
        named = _named_files(arguments)
        if list(named) != arguments.files[:1]:
            return _orbits_of_many(named, arguments, options | {"executor": executor})
        network = inputs.example(arguments) if arguments.example else inputs.network_in(arguments.files[0], arguments)
        plotted = roles.labels_spelled(arguments.node or [], network)
        frame = nm.count_orbits(network, executor=executor, **options)
    output.tell(f"note: {note}" for note in network.notes)
    output.plot(arguments, lambda: nm.plot_orbits(frame, plotted).figure)
    write = roles.write_orbits_as_json if arguments.json else roles.write_orbits
    with output.destination(arguments.output) as stream:
        write(stream, frame, network)


def _orbits_of_many(named: dict[Any, Any], arguments: Namespace, options: dict[str, Any]) -> None:
    from netmoments.cli import collections

    if arguments.plot:
        raise ValueError("--plot draws the nodes of one network; give one file")
    networks = nm.read_networks(named, **inputs.reading(arguments).given())
    frame = nm.count_orbits_many(networks, **options)
    output.tell(f"note: {note}" for note in frame.attrs["notes"])
    write = collections.write_orbits_as_json if arguments.json else collections.write_orbits
    with output.destination(arguments.output) as stream:
        write(stream, frame, networks)


def distances(arguments: Namespace) -> None:
    from netmoments.cli import collections
    from netmoments.results.distance_map import check_number_of_rows

    if arguments.correlations and arguments.plot:
        raise ValueError("--plot draws the distances; leave out --correlations")
    output.check_output(arguments)
    output.check_plot(arguments)
    measure = (arguments.measure or "").lower()
    arguments.directed = arguments.directed or measure.startswith("dgcd")
    if measure.startswith("two"):
        arguments.two_mode = True
    function = nm.graphlet_correlations if arguments.correlations else nm.distances
    with _client(arguments.scheduler) as executor:
        networks = collections.networks_in(arguments.files, arguments)
        if len(networks) < 2 and not arguments.correlations:
            raise ValueError("distances need several networks; give more files, or --by for a table that holds them")
        if arguments.plot:
            check_number_of_rows(len(networks))
        frame = function(networks, executor=executor, **_keywords(arguments, "measure", "size", "workers", "progress"))
    output.tell(f"note: {note}" for note in frame.attrs["notes"])
    output.plot(arguments, lambda: nm.plot_distances(frame, groups=networks.labels or None).figure)
    write = collections.write_correlations if arguments.correlations else collections.write_distances
    with output.destination(arguments.output) as stream:
        write(stream, frame, arguments.json)


def discrepancy(arguments: Namespace) -> None:
    from netmoments.cli import collections

    _checks.level(arguments.level)
    output.check_plot(arguments)
    options = _keywords(arguments, "size", "convention", "alpha", "n_tuples", "workers", "progress")
    with _client(arguments.scheduler) as executor:
        first, second, names = collections.two_collections(arguments)
        options |= {"names": arguments.names or names, "rng": arguments.seed, "executor": executor}
        result = nm.discrepancy(first, second, **options)
    output.plot(arguments, lambda: result.plot().figure)
    record = result.to_dict(confidence_level=arguments.level)
    if arguments.csv:
        overall = {f"mmd_{key}": record[key] for key in ("estimate", "low", "high", "pvalue")}
        record["orbits"] = [row | overall for row in record["orbits"]]
    output.show_table(arguments, result, record, "orbits")


def copies(arguments: Namespace) -> None:
    from netmoments.cli import roles

    roles.list_copies(arguments)


def simulate(arguments: Namespace) -> None:
    from netmoments.cli import models

    with _session(arguments) as options:
        if options.pop("by_type") or arguments.node_types or arguments.edge_types:
            raise ValueError("the nodes of a model have no types; leave out --by-type, --node-types and --edge-types")
        study = nm.simulate(
            models.chosen(arguments, lambda path: inputs.network_in(path, arguments)),
            rho=arguments.rho or 1.0,
            methods=arguments.method or "auto",
            confidence_level=arguments.level,
            **_keywords(arguments, "n", "replications", "output"),
            **options,
        )
    output.show(arguments, repr(study), study.to_dict(), "cells", [])  # first, as a plot may not suit the grid
    output.plot(arguments, getattr(study, f"plot_{arguments.plot_kind.replace('-', '_')}"))


def compile(_arguments: Namespace) -> None:
    from netmoments import _kernel_cache
    from netmoments.cli import compiling

    folder = _kernel_cache.cache_folder()
    if folder is None:
        raise ValueError("no folder for machine code can be written to; set NUMBA_CACHE_DIR to one")
    if (chosen := os.environ.get("NUMBA_CACHE_DIR")) and os.path.abspath(folder) != os.path.abspath(chosen):
        raise ValueError(f"NUMBA_CACHE_DIR is {quoted(chosen)}, which cannot be written to; choose another folder")
    for number, step in enumerate(compiling.compile_all(), 1):
        output.tell([f"compiling {number} of {len(compiling.STEPS)}: {step}"])
    output.tell([f"the machine code is kept below {folder}"])


def _keywords(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names}


@contextlib.contextmanager
def _session(arguments: Namespace) -> Iterator[dict[str, Any]]:
    """Check what is quick to check, and yield the options that the commands share."""
    if "level" in arguments:
        _checks.level(arguments.level)
    output.check_plot(arguments)
    motifs = arguments.motif
    if "by_node" in arguments:
        motifs, _ = motifs_and_orbits(vars(arguments) | {"motifs": motifs})
    inputs.read_as_needed(arguments, Request(motifs, intensity=arguments.intensity))
    options = _keywords(arguments, *(name for name in _SHARED if name in arguments))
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
