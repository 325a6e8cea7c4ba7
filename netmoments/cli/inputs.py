"""The networks that a command's arguments name, and the options by which they are read."""

from argparse import Namespace

import netmoments as nm
from netmoments.cli.arguments import EXAMPLES
from netmoments.motifs import Request
from netmoments.readers.options import FILE_OPTIONS, ReadOptions
from netmoments.readers.tables import node_tables


def reading(arguments: Namespace) -> ReadOptions:
    """Their tables of nodes are read only once, as they may come through a pipe."""
    options = node_tables.read_once(ReadOptions.among(vars(arguments)))
    arguments.nodes = options.nodes
    arguments.node_types = options.node_types
    return options


def read_as_needed(arguments: Namespace, request: Request) -> None:
    """Set the options that the motifs call for. The user's own choice of weights or signs stands."""
    has_chosen = arguments.weighted or arguments.signed or arguments.signs or arguments.edge_types
    for option in request.reading:
        if not getattr(arguments, option) and (option == "directed" or not has_chosen):
            setattr(arguments, option, True)


def network_in(path: str, arguments: Namespace) -> nm.Network:
    return nm.read_network(path, **reading(arguments).given())


def example(arguments: Namespace) -> nm.Network:
    import networkx as nx

    graph = getattr(nx, EXAMPLES[arguments.example])()
    given = reading(arguments).given()
    return nm.as_network(graph, **{name: given[name] for name in given if name not in ("format", *FILE_OPTIONS)})


def one_network(arguments: Namespace) -> nm.Network:
    return example(arguments) if arguments.example else network_in(arguments.file, arguments)
