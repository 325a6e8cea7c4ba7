"""The networks that a command's arguments name, and the options by which they are read."""

from argparse import Namespace
from typing import Any

import netmoments as nm
from netmoments.cli.arguments import EXAMPLES
from netmoments.motifs import Request
from netmoments.readers.options import FILE_OPTIONS, ReadOptions
from netmoments.readers.tables import node_tables


def reading(arguments: Namespace) -> ReadOptions:
    """Their tables and lists are read only once, as they may come through a pipe."""
    options = node_tables.read_once(ReadOptions.among(vars(arguments)))
    for name in ("nodes", "node_types", "silent_nodes", "tested_pairs"):
        setattr(arguments, name, getattr(options, name))
    return options


def read_as_needed(arguments: Namespace, request: Request) -> None:
    """Set the options that the motifs call for. The user's own choice of weights or signs stands."""
    has_chosen = arguments.weighted or arguments.signed or arguments.signs or arguments.edge_types
    for option in request.reading:
        if not getattr(arguments, option) and (option == "directed" or not has_chosen):
            setattr(arguments, option, True)


def network_in(path: str, arguments: Namespace, executor: Any = None, number: int = 0) -> nm.Network:
    """A command's files have their `number`, so that each gets a sample of its own."""
    return nm.read_network(path, **reading(arguments).given(), **_for_a_sample(arguments, executor, number))


def _for_a_sample(arguments: Namespace, executor: Any, number: int) -> dict[str, Any]:
    if arguments.sample_edges is None:
        return {}
    seed = getattr(arguments, "seed", None)
    running = {name: getattr(arguments, name, None) for name in ("workers", "progress")}
    return {"rng": None if seed is None else seed + number, "executor": executor, **running}


def example(arguments: Namespace) -> nm.Network:
    import networkx as nx

    graph = getattr(nx, EXAMPLES[arguments.example])()
    given = reading(arguments).given() | _for_a_sample(arguments, None, 0)
    return nm.as_network(graph, **{name: given[name] for name in given if name not in ("format", *FILE_OPTIONS)})


def one_network(arguments: Namespace) -> nm.Network:
    return example(arguments) if arguments.example else network_in(arguments.file, arguments)
