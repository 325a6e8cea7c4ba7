"""How likely a column's heading makes it that the column holds the nodes' labels.

Whole numbers match the labels by accident, as row numbers and ranks do, so their content cannot decide alone.
"""

import enum
import re
from typing import Any


class Heading(enum.IntEnum):
    """The likeliest comes first."""

    CHOSEN_INDEX = enum.auto()  # such as a frame's index that has a name
    ID = enum.auto()
    INDEX = enum.auto()
    NAME = enum.auto()
    OTHER = enum.auto()
    ROW_NUMBER = enum.auto()
    RANK = enum.auto()


_PATTERNS = {
    Heading.CHOSEN_INDEX: r"# index",  # as Netzschleuder heads the numbers that its edges use
    Heading.ID: r"(node|vertex|roi)([\W_]?(id|index|number))?|id|(region|parcel)[\W_]?(id|index|number)",
    Heading.INDEX: r"index|idx",
    Heading.NAME: r"(node|vertex|roi|region|parcel)?[\W_]?(name|label)|number|region|parcel",
    Heading.ROW_NUMBER: r"|unnamed: 0|__index_level_0__|\.\.\.1|x|#|row|no\.?|nr\.?",
    Heading.RANK: r"(.*[\W_])?(rank|ranking|order|degree|position)",
}


def heading_of(name: Any) -> Heading:
    """The likeliest kind of heading that the name fits."""
    if name is None:  # a frame's index that has none
        return Heading.ROW_NUMBER
    fitting = (heading for heading, pattern in _PATTERNS.items() if re.fullmatch(pattern, str(name).lower()))
    return next(fitting, Heading.OTHER)
