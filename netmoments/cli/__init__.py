"""The `netmoments` command. Results go to standard output; notes, progress and errors to standard error."""

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from netmoments._text import printable, quoted
from netmoments.cli.arguments import names_parts, parser
from netmoments.cli.flags import as_flags


def _show_warning(message: Warning | str, *_where: Any, **_more: Any) -> None:
    print(f"netmoments: {printable(as_flags(str(message)))}", file=sys.stderr, flush=True)


def _expand_patterns(arguments: Any, refuse: Callable[[str], object]) -> None:
    """Do for `patients/*.csv` what Windows shells do not, unless a file has that very name."""
    from netmoments.readers.files import matches_of

    if names_parts(arguments):  # which the reader finds
        return
    for option in ("files", "networks", "first", "second", "null_networks"):
        if isinstance(paths := getattr(arguments, option, None), list):
            setattr(arguments, option, [match for path in paths for match in matches_of(path)])
    if arguments.command == "compare" and len(arguments.files) != 2:
        refuse(f"compare takes two files, not {len(arguments.files)}; for more, give analyze --pairwise")
    if path := getattr(arguments, "file", None):
        arguments.file, *more = matches_of(path)
        if more:
            refuse(f"{arguments.command} takes one file, but {quoted(path)} matches {1 + len(more)}")


def main(argv: Sequence[str] | None = None) -> int:
    grammar = parser()
    arguments = grammar.parse_args(argv)
    _expand_patterns(arguments, grammar.error)
    for stream in (sys.stdout, sys.stderr):  # a label may lie outside the terminal's encoding
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    if argv is None:  # the process is ours: a fifth of a short run would go on searching imports for garbage
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        warnings.showwarning = _show_warning
    try:
        from netmoments.cli import commands

        getattr(commands, arguments.command.replace("-", "_"))(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("netmoments: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except MemoryError:
        print("netmoments: error: out of memory; use a smaller network or budget", file=sys.stderr)
        return 1
    except Exception as error:
        kind = "" if isinstance(error, ValueError | TypeError | OSError) else f"{type(error).__name__}: "
        text = "; ".join([str(error), *getattr(error, "__notes__", ())])
        print(f"netmoments: error: {kind}{printable(as_flags(text))}", file=sys.stderr)
        return 1
    return 0
