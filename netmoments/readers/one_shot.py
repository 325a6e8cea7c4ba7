"""Options that can be read only once, such as a generator or a pipe, in a form that serves many networks."""

import io
import os
from collections.abc import Iterator
from typing import Any, NamedTuple

from netmoments.readers import files
from netmoments.readers.reading import is_file


class FileContents(NamedTuple):
    name: str
    data: bytes

    def opened(self) -> io.BytesIO:
        """A new stream, which stands at its start."""
        stream = io.BytesIO(self.data)
        stream.name = self.name
        return stream


def listed(value: Any) -> Any:
    """An iterator as a list, also among the values of a dict. Anything else stays the same object."""
    if isinstance(value, dict) and any(isinstance(inner, Iterator) for inner in value.values()):
        return {key: listed(inner) for key, inner in value.items()}
    return list(value) if isinstance(value, Iterator) and not is_file(value) else value


def loaded(source: Any) -> Any:
    """An open file or a pipe as its contents. Anything else stays the same object."""
    is_on_disk = isinstance(source, str | os.PathLike) and os.path.isfile(os.path.expanduser(source))
    return FileContents(*files.load(source)) if is_file(source) and not is_on_disk else source
