"""Lists the public surface: names, members, parameters, flags and JSON keys, each as one line of text."""

import contextlib
import dataclasses
import functools
import importlib
import inspect
import io
import json
import tempfile
from pathlib import Path

import numpy as np

from netmoments.cli import main
from netmoments.cli.arguments import parser

PACKAGES = ["netmoments", "netmoments.ustat", "graphons"]
_FILE = str(Path(__file__).with_name("inputs") / "header.csv")
_OTHER = str(Path(__file__).with_name("inputs") / "no-header.csv")
_RUNS = [
    ["analyze", _FILE],
    ["compare", _FILE, _FILE],
    ["analyze", _FILE, _OTHER],
    ["analyze", _FILE, _OTHER, "--pairwise"],
    ["compare-groups", "--first", _FILE, _OTHER, "--second", _FILE, _OTHER],
    ["significance", "--example", "karate", "--n-resamples", "19"],
    ["fit", "--example", "karate", "--family", "planted-partition", "--n-resamples", "39"],
    ["orbits", "--example", "karate", "--size", "3"],
    ["analyze", "--example", "karate", "--sample-edges", "0.8", "--seed", "0", "--population-size", "all"],
    ["analyze", "--example", "karate", "--weighted"],
    ["significance", "--example", "karate", "--n-resamples", "19", "--by-node"],
    ["orbits", "--example", "karate", "--size", "3", "--of", "edges"],
    ["orbits", _FILE, _OTHER, "--size", "3"],
    ["distances", _FILE, _OTHER],
    ["simulate", "--graphon", "product", "-n", "10", "--replications", "2"],
]


def parameters(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if not parameter.name.startswith("_") and parameter.name != "self":
            place = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else position
            yield f"{name}({parameter.name}) at {place}"
            if parameter.default is not parameter.empty:
                yield f"{name}({parameter.name}={parameter.default!r})"


def members(name, kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    yield from (f"{name}.{field}" for field in fields if not field.startswith("_"))
    if issubclass(kind, tuple):
        yield f"{name} unpacks to {' '.join(kind._fields)}"
    elif not fields:
        yield from parameters(name, kind)
    for member in dir(kind):
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if inspect.isfunction(getattr(kind, member)):
                yield from parameters(f"{name}.{member}", getattr(kind, member))


def python_surface():
    for package in PACKAGES:
        module = importlib.import_module(package)
        for own in module.__all__:
            name, thing = f"{package}.{own}", getattr(module, own)
            yield name
            if inspect.isclass(thing):
                yield from members(name, thing)
            elif callable(thing):
                yield from parameters(name, thing)


def keys(path, value):
    for key, inner in value.items() if isinstance(value, dict) else ():
        yield f"{path}.{key}"
        yield from keys(f"{path}.{key}", inner[0] if isinstance(inner, list) and inner else inner)


def regression_in(folder):
    table, stack = folder / "subjects.csv", folder / "scans.npy"
    table.write_text("age\n" + "\n".join(map(str, range(20, 32))), encoding="utf-8")
    halves = np.random.default_rng(0).random((12, 20, 20))
    np.save(stack, halves + halves.transpose(0, 2, 1))
    options = ["--effect", "age", "--density", "0.3,0.4", "--n-resamples", "99"]
    return ["regress", str(table), "--stack", str(stack), *options]


def discrepancy_in(folder):
    stacks = [str(folder / f"{name}.npy") for name in ("first", "second")]
    for stack, edges in zip(stacks, np.triu(np.random.default_rng(0).random((2, 5, 12, 12)) < 0.4, 1), strict=True):
        np.save(stack, edges | edges.transpose(0, 2, 1))
    return ["discrepancy", "--first", stacks[0], "--second", stacks[1]]


def command_surface():
    for name, command in parser()._subparsers._group_actions[0].choices.items():
        for action in command._actions:
            yield from (f"{name} {flag}" for flag in action.option_strings)
            yield from (f"{name} {action.option_strings[0]} {choice}" for choice in action.choices or ())
    with tempfile.TemporaryDirectory() as folder:
        for run in [*_RUNS, regression_in(Path(folder)), discrepancy_in(Path(folder))]:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                assert main([*run, "--json"]) == 0, run
            yield from keys(f"{run[0]} json", json.loads(printed.getvalue()))


@functools.cache
def surface():
    return {*python_surface(), *command_surface()}
