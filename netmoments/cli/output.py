"""Tables, JSON, CSV and plots."""

import contextlib
import csv
import io
import json
import math
import os
import shutil
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

from netmoments._files import check_destination, is_special, replacing
from netmoments._text import printable
from netmoments.cli.flags import as_flags
from netmoments.results.rendering import for_two_streams
from netmoments.results.table import USUAL_LEVEL, Printed, display_of
from netmoments.ustat.result import wrapped

_OTHER_FORMS = (".gz", ".bz2", ".xz", ".zip", ".xlsx", ".parquet")


def show(arguments: Namespace, table: str, record: dict[str, Any], rows: str, remarks: list[str]) -> None:
    """Print the result in the chosen form. CSV holds `record[rows]`."""
    if arguments.json:
        print(json.dumps(record, indent=2, allow_nan=False))
    elif arguments.csv:
        writer = csv.DictWriter(sys.stdout, list(record[rows][0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows({key: cell(value) for key, value in row.items()} for row in record[rows])
    else:
        print(table)
    sys.stdout.flush()
    tell(remarks)


def show_table(arguments: Namespace, table: Printed, record: dict[str, Any], rows: str, **options: Any) -> None:
    text, remarks = for_two_streams(display_of(table, getattr(arguments, "level", USUAL_LEVEL), **options))
    show(arguments, text, record, rows, remarks)


def show_each(arguments: Namespace, tables: dict[str, Any], rows: str) -> None:
    """Print a table for each file. JSON and CSV hold the rows of all, with the file as their `network`."""
    merged: dict[str, list[Any]] = {"networks": [], rows: []}
    texts = []
    all_remarks = []
    for name, table in tables.items():
        record = table.to_dict()
        merged[rows] += [{"network": name} | row for row in record.pop(rows)]
        merged["networks"].append({"name": name} | record)
        text, remarks = for_two_streams(display_of(table))
        texts.append(f"{printable(name)}\n{text}")
        all_remarks += [f"{name}: {remark}" for remark in remarks]
    show(arguments, "\n\n".join(texts), merged, rows, all_remarks)


def tell(remarks: Iterable[str]) -> None:
    for remark in remarks:
        print(wrapped(as_flags(remark)) if sys.stderr.isatty() else printable(as_flags(remark)), file=sys.stderr)


def cell(value: Any) -> Any:
    if not isinstance(value, str | list):
        return value
    text = printable(value if isinstance(value, str) else " ".join(value))
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text  # or a spreadsheet would run it


def check_output(arguments: Namespace) -> None:
    if arguments.output == "/dev/stdout":  # which may lead to a file that the shell appends to
        arguments.output = "-"
    if arguments.output in (None, "-"):
        return
    target = check_destination(arguments.output)
    is_json = target.suffix.lower() == ".json"
    if target.suffix.lower() in _OTHER_FORMS or (is_json and not getattr(arguments, "json", False)):
        remedy = "give --json" if is_json and "json" in arguments else "end its name in .csv"
        raise ValueError(f"--output writes plain CSV, and not a {target.suffix} file; {remedy}")
    if (plot := getattr(arguments, "plot", None)) and os.path.realpath(plot) == os.path.realpath(target):
        raise ValueError("--output and --plot name the same file; give each its own")
    files = arguments.files if "files" in arguments else [arguments.file]
    of_a_null = [getattr(arguments, name, None) for name in ("groups", "allowed", "positions", "distances")]
    for source in (*files, arguments.nodes, arguments.node_types, *of_a_null):
        if target.is_file() and isinstance(source, str) and os.path.exists(source) and target.samefile(source):
            raise ValueError(f"--output would replace the network's own file {source!r}; choose another name")


@contextlib.contextmanager
def destination(path: str | None) -> Iterator[IO[str]]:
    """Standard output, or a file that appears whole or not at all."""
    if path is None or path == "-":
        yield sys.stdout
        return
    with (
        replacing(path) as stream,
        io.TextIOWrapper(stream, encoding="utf-8", errors="backslashreplace", newline="") as text,
    ):
        yield text


def free_bytes(path: str | None) -> float:
    """The room that there is for this destination."""
    if path is None or path == "-" or is_special(path):
        return math.inf
    usage = shutil.disk_usage(os.path.dirname(os.path.realpath(path)))
    return usage.free if usage.total else math.inf  # some network file systems report no size


def check_plot(arguments: Namespace) -> None:
    if arguments.plot:
        import matplotlib

        matplotlib.use("agg")
        from netmoments.plotting.saving import image_format

        image_format(arguments.plot)


def plot(arguments: Namespace, draw: Callable[[], Any]) -> None:
    if arguments.plot:
        from netmoments.plotting.saving import save

        save(draw(), arguments.plot)
