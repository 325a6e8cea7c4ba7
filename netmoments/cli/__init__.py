"""The `netmoments` command. Results go to standard output; notes, progress and errors to standard error."""

import atexit
import gc
import glob
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from netmoments._text import printable
from netmoments.cli.arguments import as_flags, parser


def _show_warning(message: Warning | str, *_where: Any, **_more: Any) -> None:
    print(f"netmoments: {printable(as_flags(str(message)))}", file=sys.stderr, flush=True)


def _expand_patterns(arguments: Any) -> None:
    """Do for `patients/*.csv` what Windows shells do not, unless a file has that very name."""
    for option in ("files", "first", "second", "null_networks") * (arguments.command not in ("compare", "regress")):
        if paths := getattr(arguments, option, None):
            found = ([path] if os.path.exists(path) else sorted(glob.glob(path)) or [path] for path in paths)
            setattr(arguments, option, [path for matches in found for path in matches])


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    _expand_patterns(arguments)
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
