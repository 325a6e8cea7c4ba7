"""A separate list of all the nodes, which shows the isolated ones that an edge list cannot."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from netmoments._text import plural, quoted


@dataclasses.dataclass
class NodeList:
    """The columns of a table of nodes, any of which may hold the labels, perhaps under a header."""

    columns: Sequence[Sequence[Any]]
    has_header: bool = False  # if so, it is still dropped only where the edges do not name it

    def isolated(self, linked: Sequence[Any]) -> list[Any]:
        """The listed labels that are not among `linked`, all of which must be listed. 7 and '7' match."""
        known = set(map(str, linked))
        column = max(self.columns, key=lambda own: len(known & set(map(str, own))))
        listed = {str(label): label for label in column[self.has_header and str(column[0]) not in known :]}
        if missing := [label for label in linked if str(label) not in listed]:
            raise ValueError(
                f"the list of nodes lacks {plural(len(missing), 'node')} that the edges name, such as "
                f"{quoted(missing[0])}; add them to it"
            )
        numbered = all(isinstance(label, int) for label in linked)
        extra = (label for text, label in listed.items() if text and text not in known)
        return [int(label) if numbered and str(label).isdecimal() else label for label in extra]
