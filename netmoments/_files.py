"""Output files appear whole or not at all."""

import contextlib
import os
import secrets
import signal
import stat
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import IO

_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def is_special(path: str | os.PathLike[str]) -> bool:
    """Whether it is a device or a pipe, which is written to as it is."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def check_destination(path: str | os.PathLike[str]) -> Path:
    """Fail before the work, rather than after it, if `path` cannot be written.

    Permissions do not tell the whole story on every file system, so a file is made there and removed.
    """
    target = Path(path)
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise ValueError(f"cannot write {str(target)!r}: it is a folder; give a file name")
    if is_special(target):
        return target
    if os.path.islink(os.path.realpath(target)):
        raise ValueError(f"cannot write {str(target)!r}: its links form a loop; choose another name")
    if target.exists() and not os.access(target, os.W_OK):
        raise ValueError(f"cannot write {str(target)!r}: it is read-only; make it writable, or choose another name")
    if not target.resolve().parent.is_dir():
        raise ValueError(f"cannot write {str(target)!r}: its folder does not exist; create it first")
    try:
        with _scratch_beside(target.resolve()) as scratch:
            scratch.touch(exist_ok=False)
    except OSError as error:
        raise ValueError(
            f"cannot write {str(target)!r}: no file can be made in its folder ({error.strerror}); choose another folder"
        ) from error
    return target


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Write to a scratch file that takes the place of `path` on success, with the old file's owner and mode."""
    if is_special(path):
        with open(path, "wb") as stream:
            yield stream
        return
    target = check_destination(path).resolve()
    old = target.stat() if target.exists() else None
    first_mode = 0o666 if old is None else 0o600  # nobody may open the scratch file who could not open the old one
    with _scratch_beside(target) as scratch:
        with open(scratch, "xb", opener=lambda name, flags: os.open(name, flags, first_mode)) as stream:
            if old is not None:
                _copy_access(old, scratch)
            yield stream
        scratch.replace(target)


def _copy_access(old: os.stat_result, scratch: Path) -> None:
    """Only root may give a file away, and some file systems have neither owners nor modes."""
    if hasattr(os, "chown"):
        with contextlib.suppress(OSError):
            os.chown(scratch, -1, old.st_gid)
            os.chown(scratch, old.st_uid, -1)
    with contextlib.suppress(OSError):
        scratch.chmod(stat.S_IMODE(old.st_mode))


@contextlib.contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    """The name for a file that is removed afterwards, even if a signal ends the process.

    Such a signal skips `finally`. So a handler removes the file, and then lets the signal do what it would have done.
    """
    scratch = target.with_name(f".{secrets.token_hex(6)}.part")

    def remove_and_end(number: int, _frame: object) -> None:
        with contextlib.suppress(OSError):
            scratch.unlink()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
        raise SystemExit(128 + number)  # the first process of a container outlives that

    may_handle = threading.current_thread() is threading.main_thread()
    handled = [number for number in _ENDING_SIGNALS if may_handle and signal.getsignal(number) == signal.SIG_DFL]
    for number in handled:
        signal.signal(number, remove_and_end)
    try:
        yield scratch
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()
        for number in handled:
            signal.signal(number, signal.SIG_DFL)
