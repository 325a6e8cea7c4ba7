"""The command line's grammar. It imports nothing heavy, so that --help is quick.

The groups of flags that commands share come first, then a function for each command, and then `parser`, which joins
them. The help lists flags in the order in which they are added. `values` parses the text of each flag.
"""

import argparse
import itertools
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from netmoments import __version__
from netmoments.cli import values

EXAMPLES = {
    "les-miserables": "les_miserables_graph",
    "karate": "karate_club_graph",
    "florentine": "florentine_families_graph",
}
_MOTIF_HELP = (
    "edge, vshape, triangle, three_star, out_triangle, four_path, four_cycle, diamond, four_clique, "
    "transitivity, reciprocity, directed_transitivity, balance, a name such as C5, ffl or butterfly, "
    "a set (all, triads, signed-triangles, 3-node to 6-node), or edges such as 0-1,1-2,2-3,3-4; "
    "signs and types follow a name, as in 'ffl ++- (a, a, b)'; repeat for several"
)
_INTENSITY_HELP = "count a weighted copy as the geometric mean of its weights"
_DESIGN_HELP = "complete, connected, deterministic, random, random-distinct, stratified or stratified-distinct"
_LIKE_A_FILE = re.compile(
    r"(?i)^[./~]|[*?]|\.(csv|tsv|txt|xlsx|gz|bz2|xz|zip|np[yz]|mat|mtx|parquet|graphml|gml|gexf|json|net|paj|dl|sif)$"
)


def _is_a_file(word: str) -> bool:
    return word == "-" or bool(_LIKE_A_FILE.search(word)) or (os.path.exists(word) and not os.path.isdir(word))


class _Parser(argparse.ArgumentParser):
    def parse_args(self, args: Sequence[str] | None = None, namespace: Any = None) -> Any:  # type: ignore[override]
        """A file may follow a bare --weighted, --signed or --edge-types, and is then no column's name."""
        words = list(sys.argv[1:] if args is None else args)
        for place, (word, following) in enumerate(itertools.pairwise(words)):
            if word in ("--weighted", "--signed", "--edge-types") and _is_a_file(following):
                words[place] = f"{word}="
        return super().parse_args(words, namespace)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"netmoments: error: {message}; see '{self.prog} --help'\n")


def _add_reading(command: argparse.ArgumentParser, *, takes_lists: bool = False, takes_by: bool = False) -> None:
    """The flags of `read_network`. A command that `takes_lists` accepts several thresholds or densities."""
    cut = values.cuts if takes_lists else float
    more = "; or a list, such as 0.05,0.1" if takes_lists else ""
    add = command.add_argument_group("reading").add_argument
    add(
        "--format",
        help="edgelist, matrix, adjlist, mtx, npy, npz, mat, parquet, graphml, gml, gexf, json, "
        "pajek, dl, dimacs, metis or sif",
    )
    if takes_by:
        add("--by", metavar="COLUMN", help="the column that names each row's network, in one table of several")
    add("--directed", action="store_true", help="keep the directions of the edges")
    add("--two-mode", action=argparse.BooleanOptionalAction, help="rows and columns are different nodes")
    named: dict[str, Any] = {
        "nargs": "?",
        "const": True,
        "default": False,
        "type": values.name_or_true,
        "metavar": "COLUMN",
    }
    add("--weighted", **named, help="keep the weights, from this column or attribute: a copy counts as their product")
    add("--signed", **named, help="keep the signs of the edges, from this column or attribute")
    add("--signs", action=values.Signs, metavar="CODE=SIGN,...", help="what the file's codes mean, such as 1=+,2=-")
    add(
        "--where",
        action=values.Where,
        metavar="COLUMN=A,B",
        help="keep only the rows with these values; repeat for several",
    )
    add("--repeats", choices=["sum", "max", "mean"], help="how the rows of one pair combine, before any cut")
    add(
        "--node-types",
        metavar="NAME",
        help="a node attribute or a column of --nodes, or a file of types by node or in the nodes' order",
    )
    add("--edge-types", **named, help="keep the types of the edges, from this column or attribute, or the relations")
    add("--undirected-types", type=values.codes, metavar="A,B", help="types without a direction, in a directed network")
    add("--nodes", metavar="FILE", help="a table of all nodes, the isolated ones too")
    add(
        "--n-nodes",
        type=values.size,
        metavar="N",
        help="the true number of nodes, with the isolated ones; ROWSxCOLUMNS if two-mode",
    )
    add("--threshold", type=cut, metavar="W", help="a weight above this is an edge" + more)
    add("--density", type=cut, metavar="D", help="keep this share of all pairs, those of the greatest weight" + more)
    add("--symmetrize", choices=["either", "mutual"], default="either", help="which directed links are edges")
    add(
        "--missing",
        choices=["drop", "unknown", "absent"],
        help="for missing ties: leave out a few nodes, use the observed pairs, or read no edge",
    )
    add("--silent-nodes", metavar="FILE", help="a list of the nodes that reported none of their ties")
    add(
        "--tested-pairs",
        nargs="?",
        const=True,
        metavar="FILE",
        help="the only pairs that were observed; by default the rows of the input, with 0 for no edge",
    )
    add("--edges-seen", type=float, metavar="Q", help="the chance with which each edge was recorded")
    add(
        "--sample-edges",
        type=values.chance_or_auto,
        metavar="Q",
        help="keep each pair with this chance while reading a list of any size; or auto",
    )
    add("--sample-memory", metavar="SIZE", help="what --sample-edges auto may use (default: 1GB)")
    add(
        "--na-values",
        type=values.codes,
        metavar="A,B",
        help="codes for a missing tie, such as 9,10; or --na-values=-9,-8",
    )
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row names the columns")
    add(
        "--columns",
        type=values.columns,
        metavar="A,B[,W]",
        help="source, target and weight, by name or position from 0",
    )
    add("--delimiter", type=values.delimiter, metavar="D", help="a character, tab or space")
    add("--encoding", metavar="NAME", help="such as cp1252")
    add("--member", metavar="NAME", help="the file in a zip, the sheet, the variable or the network to read")


def _add_budget(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--alpha", type=float, metavar="A", help="sample n^A tuples instead of counting exactly")
    add("--n-tuples", type=float, metavar="N", help="sample N tuples instead of counting exactly")
    add("--design", help=_DESIGN_HELP)


def _add_common(command: argparse.ArgumentParser, *, normalize: bool | str | None) -> None:
    """The flags for motifs, output and running.

    `normalize` is the default of that flag, or None for a command that gives no intervals.
    """
    add = command.add_argument
    add("--motif", action="append", metavar="M", help=_MOTIF_HELP)
    add("--induced", action="store_true", help="count only copies whose nodes have no further edges")
    add("--intensity", action="store_true", help=_INTENSITY_HELP)
    add("--by-type", action="store_true", help="give each motif a row for each combination of types")
    if normalize is not None:
        add("--normalize", action=argparse.BooleanOptionalAction, default=normalize, help="divide densities by rho^s")
        add("--per-node", action="store_const", const="per-node", dest="normalize", help="give copies per node instead")
        add("--level", type=float, default=0.95, metavar="L", help="the confidence level (default: 0.95)")
    _add_output(command)


def _add_output(command: argparse.ArgumentParser) -> None:
    command.add_argument("--seed", type=int, metavar="S", help="makes sampling repeatable")
    output = command.add_argument_group("output")
    forms = output.add_mutually_exclusive_group()
    forms.add_argument("--json", action="store_true", help="print JSON instead of a table")
    forms.add_argument("--csv", action="store_true", help="print CSV instead of a table")
    output.add_argument("--plot", metavar="PNG", help="also save a plot, as .png, .svg or .pdf")
    _add_running(command)


def _add_csv_output(command: argparse.ArgumentParser) -> Any:
    """For a command whose result is data. It returns the group, for further flags."""
    output = command.add_argument_group("output")
    forms = output.add_mutually_exclusive_group()
    forms.add_argument("--json", action="store_true", help="print JSON instead of CSV")
    forms.add_argument("--csv", action="store_true", help="print CSV, which is the default")
    output.add_argument("--output", metavar="FILE", help="write here instead of printing")
    return output


def _add_running(command: argparse.ArgumentParser, *, scheduler: bool = True) -> None:
    add = command.add_argument_group("running").add_argument
    add("--workers", type=int, metavar="K", help="cores to use (default: all)")
    if scheduler:
        add("--scheduler", metavar="ADDRESS", help="run on this dask scheduler")
    add("--progress", action=argparse.BooleanOptionalAction, help="default: for long work on a terminal")


def _add_source(command: argparse.ArgumentParser) -> None:
    source = command.add_mutually_exclusive_group(required=True)
    source.add_argument("files", nargs="*", default=[], metavar="FILE", help="network files, or - for standard input")
    source.add_argument("--example", choices=EXAMPLES, help="a network that comes with networkx")


def _add_one_source(command: argparse.ArgumentParser) -> None:
    source = command.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", metavar="FILE", help="a network file, or - for standard input")
    source.add_argument("--example", choices=EXAMPLES, help="a network that comes with networkx")


def _add_bootstrap(command: argparse.ArgumentParser) -> None:
    command.add_argument("--n-resamples", type=int, default=999, metavar="B", help="for the bootstrap (default: 999)")


def _add_names(command: argparse.ArgumentParser) -> None:
    command.add_argument("--names", nargs=2, metavar="NAME", help="what the output calls the two")


def _add_on_error(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--on-error", choices=["raise", "skip"], default="raise", help="stop at a bad file, or go on without it"
    )


def _add_analyze(command: argparse.ArgumentParser) -> None:
    _add_source(command)
    add = command.add_argument
    add("--method", default="auto", help="auto (the default), bootstrap, edgeworth, sparse or normal")
    add("--simultaneous", action="store_true", help="intervals that all hold at once")
    add(
        "--population-size",
        type=values.size_or_all,
        metavar="N",
        help="the nodes of the whole network, of which these are a simple random sample; ROWSxCOLUMNS if two-mode; "
        "or all, if only the edges were sampled",
    )
    add("--pairwise", action="store_true", help="test all pairs of the networks")
    add("--false-discovery-rate", type=float, metavar="Q", help="for --pairwise (default: 0.05)")
    _add_bootstrap(command)
    _add_budget(command)
    _add_common(command, normalize=False)
    _add_reading(command, takes_lists=True, takes_by=True)
    _add_on_error(command)


def _add_compare(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--paired", action="store_true", help="the networks are on the same nodes")
    add(
        "--unmatched",
        choices=["raise", "drop", "isolated"],
        default="raise",
        help="for nodes that only one network has",
    )
    add("files", nargs="+", metavar="FILE", help="the two network files")
    add("--method", default="auto", help="auto (the default) or bootstrap")
    _add_bootstrap(command)
    _add_budget(command)
    _add_common(command, normalize=True)
    _add_reading(command)
    _add_names(command)


def _add_by_node(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--by-node", action="store_true", help="test each node too; CSV and the plot are then of the nodes")
    add("--orbits", nargs="+", metavar="ORBIT", help="with --by-node, test these columns of the command orbits")


def _add_compare_groups(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    for side in ("first", "second"):
        add(f"--{side}", nargs="+", required=True, metavar="FILE", help=f"the networks of the {side} group")
    add("--paired", action="store_true", help="the files are matched, in the order given")
    _add_by_node(command)
    add("--n-resamples", type=int, default=9999, metavar="B", help="permutations (default: 9999)")
    _add_common(command, normalize="auto")
    _add_reading(command, takes_lists=True)
    add("--members", nargs=2, dest="member", metavar="NAME", help="a --member for each group")
    _add_names(command)
    _add_on_error(command)


def _add_orbits(command: argparse.ArgumentParser) -> None:
    _add_source(command)
    add = command.add_argument
    add("--size", type=int, metavar="N", help="count the motifs of 2 to N nodes (default: 5, or 4 if directed)")
    add("--of", choices=["nodes", "edges"], default="nodes", help="whose orbits to count (default: nodes)")
    add(
        "--induced",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="count only copies whose nodes have no further edges, which is the default",
    )
    add("--intensity", action="store_true", help=_INTENSITY_HELP)
    output = _add_csv_output(command)
    output.add_argument("--plot", metavar="PNG", help="also save the profiles of some nodes, as .png, .svg or .pdf")
    output.add_argument("--node", nargs="+", action="extend", metavar="LABEL", help="the nodes that --plot draws")
    _add_running(command)
    _add_reading(command, takes_by=True)


def _add_distances(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("files", nargs="+", metavar="FILE", help="network files; or one folder, stack or TU collection")
    add(
        "--measure",
        help="gcd-11, gcd-73, dgcd-13, dgcd-129, two-mode-gcd or netemd (default: the first for the kind of network)",
    )
    add("--size", type=int, metavar="N", help="for netemd and two-mode-gcd, use the motifs of 2 to N nodes")
    output = _add_csv_output(command)
    output.add_argument("--correlations", action="store_true", help="give each network's correlation matrix instead")
    output.add_argument("--plot", metavar="PNG", help="also save a heat map, as .png, .svg or .pdf")
    _add_running(command)
    _add_reading(command, takes_by=True)


def _add_discrepancy(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("collections", nargs="*", metavar="COLLECTION", help="two folders, stacks, TU collections or quoted patterns")
    for side in ("first", "second"):
        add(f"--{side}", nargs="+", metavar="FILE", help=f"or the files of the {side} collection")
    add("--labels", nargs=2, metavar="LABEL", help="or two classes of one TU collection")
    add("--size", type=int, metavar="N", help="use the motifs of 2 to N nodes (default: 4, or 3 if directed)")
    add("--convention", choices=["graphrnn"], help="give the orbit MMD that papers on graph generators report")
    add("--alpha", type=float, metavar="A", help="estimate from n^A random tuples of the n networks")
    add("--n-tuples", type=float, metavar="N", help="estimate from N random tuples of networks")
    add("--level", type=float, default=0.95, metavar="L", help="the confidence level (default: 0.95)")
    _add_names(command)
    _add_output(command)
    _add_reading(command, takes_by=True)


def _add_copies(command: argparse.ArgumentParser) -> None:
    _add_one_source(command)
    add = command.add_argument
    add(
        "--motif",
        action="append",
        required=True,
        metavar="M",
        help="one motif: a name such as triangle, C5, ffl or butterfly, or edges such as 0-1,1-2,2-3,3-4",
    )
    add("--induced", action="store_true", help="list only copies whose nodes have no further edges")
    add("--limit", type=int, metavar="N", help="stop after N copies")
    output = command.add_argument_group("output")
    output.add_argument("--csv", action="store_true", help="print CSV, which is the only form")
    output.add_argument("--output", metavar="FILE", help="write here instead of printing")
    _add_running(command, scheduler=False)
    _add_reading(command)


def _add_regress(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("table", metavar="TABLE", help="a CSV, TSV or xlsx file with a row for each network or subject")
    add("networks", nargs="*", metavar="FILE", help="the networks, whose names are sought in the table")
    add("--effect", required=True, metavar="COLUMN", help="the column to test")
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "default": [], "metavar": "COLUMN"}
    add("--covariates", **several, help="the columns to adjust for")
    add("--factors", **several, help="columns whose numbers are codes for groups")
    add("--subjects", metavar="COLUMN", help="the column that says which networks are of one subject")
    source = command.add_mutually_exclusive_group()
    source.add_argument(
        "--files",
        metavar="COLUMN",
        help="the column of files, from the table's folder (default: file or path); or a pattern of files",
    )
    source.add_argument(
        "--stack", metavar="FILE", help="a stack that holds the networks, by default in the rows' order"
    )
    add("--places", metavar="COLUMN", help="the column of places in the stack, from 0")
    add("--parts", action="store_true", help="give CSV a row for each contrast and threshold")
    _add_by_node(command)
    add("--n-resamples", type=int, default=9999, metavar="B", help="permutations (default: 9999)")
    _add_common(command, normalize="auto")
    _add_reading(command, takes_lists=True)
    _add_on_error(command)


def _add_fit(command: argparse.ArgumentParser) -> None:
    _add_one_source(command)
    add = command.add_argument
    add(
        "--family",
        required=True,
        help="planted-partition, two-blocks, power-law, circle, "
        "or MODULE:NAME for your function from parameters to a model",
    )
    settings: dict[str, Any] = {"action": "append", "default": []}
    add("--start", **settings, type=values.setting, metavar="NAME=X", help="a first guess; repeat for several")
    add("--bounds", **settings, type=values.bounds, metavar="NAME=LOW,HIGH", help="where a parameter may lie")
    add(
        "--fixed",
        **settings,
        type=values.setting,
        metavar="NAME=X",
        help="a value that is not fitted, such as blocks=5",
    )
    add("--motif", action="append", metavar="M", help="a motif or a set to match, in place of the usual ones")
    add("--level", type=float, default=0.95, metavar="L", help="the confidence level (default: 0.95)")
    add("--n-resamples", type=int, default=199, metavar="B", help="networks to draw and refit (default: 199)")
    _add_output(command)
    _add_reading(command)


def _add_significance(command: argparse.ArgumentParser) -> None:
    _add_source(command)
    add = command.add_argument
    add(
        "--null",
        help="what the random networks keep: degrees (the default), edges or triads; a graphon's name; or shuffle, "
        "which keeps the edges and is the default for weights, signs and types",
    )
    add("--null-networks", nargs="+", metavar="FILE", help="your own random networks, in place of --null")
    add("--groups", metavar="NAME", help="as for --node-types; the numbers of edges between groups are kept too")
    add("--allowed", metavar="FILE", help="keep the degrees, and link only the pairs in this matrix or list")
    add("--disallowed", choices=["raise", "keep"], default="raise", help="for observed edges on other pairs")
    add(
        "--positions",
        metavar="FILE",
        help="keep the edges' lengths too: a table of nodes, or columns of --nodes as x,y",
    )
    add("--distances", metavar="FILE", help="the same, from a matrix of the distances between all nodes")
    _add_by_node(command)
    add("--rho", type=float, default=1.0, help="the factor on a graphon")
    add("--alternative", choices=["two-sided", "greater", "less"], default="two-sided", help="default: two-sided")
    add("--n-resamples", type=int, default=999, metavar="B", help="the number of random networks (default: 999)")
    add("--swaps-per-edge", type=float, metavar="K", help="the swaps to try for each edge of each random network")
    add("--n-tuples", type=float, metavar="N", help="sample N tuples in each network")
    add("--design", help=_DESIGN_HELP)
    _add_common(command, normalize=None)
    _add_reading(command)


def _add_simulate(command: argparse.ArgumentParser) -> None:
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    add = command.add_argument
    add("--graphon", **several, help="block-model, smooth, non-smooth, product, constant, or a network file")
    add("--blocks", **several, metavar="FILE", help="a square table of edge probabilities between blocks")
    add("--block-weights", **several, type=float, metavar="W", help="the blocks' relative sizes (default: equal)")
    add("--function", **several, metavar="MODULE:NAME", help="a function of x and y, imported from your module")
    add("-n", **several, type=values.size, required=True, help="numbers of nodes, or ROWSxCOLUMNS if two-mode")
    add("--rho", **several, type=values.rho, help="numbers, or formulas such as 2*n^-0.5 (default: 1)")
    add("--alpha", **several, type=float, metavar="A", help="sample n^A tuples instead of counting exactly")
    add("--design", **several, help=_DESIGN_HELP)
    add("--method", **several, help="as for analyze, or complete, resample or subsample")
    add("--replications", type=int, default=1000, metavar="R", help="default: 1000")
    add("--output", metavar="FILE", help="keep results here as they come, and resume from here")
    add(
        "--plot-kind",
        choices=["coverage", "coverage-map", "cdf", "cdf-error", "qq"],
        default="coverage",
        help="what --plot draws",
    )
    _add_common(command, normalize=False)
    _add_reading(command)


def actions_of(grammar: argparse.ArgumentParser) -> list[argparse.Action]:
    """The arguments of all the commands. argparse has no public way to list them."""
    (commands,) = (action for action in grammar._actions if isinstance(action, argparse._SubParsersAction))
    return [action for command in commands.choices.values() for action in command._actions]


def parser() -> argparse.ArgumentParser:
    """The parser of the whole command line."""
    top = _Parser(prog="netmoments", description="Confidence intervals for network motif densities.")
    top.add_argument("--version", action="version", version=f"netmoments {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, more: str = "") -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=f"Give {summary}. {more}", allow_abbrev=False)

    _add_analyze(
        command(
            "analyze",
            "motif densities of one network or of many, with intervals",
            "The intervals are about the population that the nodes were drawn from.",
        )
    )
    _add_compare(
        command("compare", "the differences between two networks", "Networks on the same nodes need --paired.")
    )
    _add_compare_groups(command("compare-groups", "the differences between two groups of networks"))
    _add_regress(command("regress", "the effect of a number or a factor on many networks, adjusted for covariates"))
    _add_significance(command("significance", "whether motifs are over-represented, against random networks"))
    _add_fit(command("fit", "a model's parameters, and whether it explains the motifs", "CSV holds the parameters."))
    _add_orbits(command("orbits", "each node's exact counts by orbit, as CSV", "An orbit is a place in a motif."))
    _add_distances(command("distances", "the graphlet distance between each two networks, as CSV"))
    _add_discrepancy(command("discrepancy", "whether two collections of networks differ", "CSV holds the orbits."))
    _add_copies(command("copies", "the copies of a motif, as CSV", "Rows are written as they are found."))
    _add_simulate(
        command("simulate", "the coverage of intervals on graphons", "Options with several values form a grid.")
    )
    commands.add_parser(
        "compile",
        help="compile all the machine code now, for an image or a cluster",
        description="Compile all the machine code now, so that no later call waits for it. It takes a few minutes.",
    )
    return top


def names_parts(arguments: argparse.Namespace) -> bool:
    """Whether a folder or a pattern holds the parts of one network, as with --sample-edges, and not many networks."""
    n_networks = {"analyze": 1, "compare": 2}.get(arguments.command)
    if n_networks is None or arguments.sample_edges is None:
        return False
    asks_for_many = getattr(arguments, "pairwise", False) or getattr(arguments, "by", None) is not None
    return len(arguments.files) == n_networks and not asks_for_many
