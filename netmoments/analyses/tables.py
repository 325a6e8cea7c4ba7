"""What all tables of results share: look-up by motif, text and HTML, and frames."""

import abc
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from netmoments._text import encodable, html_table, printable, text_table
from netmoments.analyses import footnotes
from netmoments.motifs import Motif, Scale, Target, drawing_of, layout_of, marks_of, shape_of
from netmoments.motifs.marks import split_marks
from netmoments.motifs.names import readable
from netmoments.motifs.parsing import written
from netmoments.motifs.ratios import RATIO_NAMES
from netmoments.motifs.targets import find, short_names
from netmoments.network import Network
from netmoments.plotting.drawing import Picture, marked
from netmoments.ustat.result import wrapped

if TYPE_CHECKING:
    import pandas as pd


class Row(Protocol):
    """What a table needs of its entries."""

    @property
    def warnings(self) -> tuple[str, ...]: ...

    @property
    def _target(self) -> Target: ...


Item = TypeVar("Item", bound=Row)
_LONGEST_UNFOLDED, _FEWEST_FOLDED = 16, 4  # so the triad census is always whole


class Printed(abc.ABC):
    """Anything that is shown as a title, a table and remarks."""

    _most_rows: int | None = None  # in a repr; the command line prints them all

    @abc.abstractmethod
    def _title(self) -> str: ...

    @abc.abstractmethod
    def _rows(self, level: float) -> list[list[str]]: ...

    @abc.abstractmethod
    def _remarks(self) -> list[str]: ...

    @abc.abstractmethod
    def _warnings(self) -> list[str]: ...

    def _notes(self) -> list[str]:
        return []

    def _arranged(self, rows: list[list[str]], remarks: list[str]) -> tuple[list[list[str]], list[str]]:
        """The table and its remarks as they are shown."""
        return rows, remarks

    def _text(self, rows: list[list[str]], remarks: list[str]) -> str:
        rows, remarks = self._arranged(rows, remarks)
        return "\n".join([printable(self._title()), "", text_table(rows), "", *map(wrapped, remarks)])

    def _shown(self) -> tuple[list[list[str]], list[str]]:
        head, *rows = self._rows(0.95)
        kept = rows[: self._most_rows]
        rest = [[f"{len(rows) - len(kept):,} more", *["..."] * (len(head) - 1)]] * (len(kept) < len(rows))
        return [head, *kept, *rest], self._remarks() + self._warnings() + self._notes()

    def __repr__(self) -> str:
        return self._text(*self._shown())

    def _repr_html_(self) -> str:
        return html_table(self._title(), *self._arranged(*self._shown()))


class Table(Printed, Mapping[str, Item]):
    """Results by motif name. Aliases and `Motif` objects work as keys too."""

    def __init__(self, results: Mapping[str, Item]) -> None:
        self._results = results

    def __getitem__(self, key: Any) -> Item:
        if isinstance(key, str) and key in self._results:
            return self._results[key]
        target = find(key, [result._target for result in self._results.values()])
        if target is None:
            raise KeyError(f"{key!r} is not among {', '.join(self._results)}")
        return self._results[target.name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def _by_short_name(self) -> dict[str, Item]:
        """The results under the names that are printed, in which no motif is a list of edges."""
        targets = [result._target for result in self.values()]
        names = short_names(targets)
        if len({own.induced for own in targets if isinstance(own, Motif)}) > 1:
            names = [marked_if_induced(name, target) for name, target in zip(names, targets, strict=True)]
        return dict(zip(names, self.values(), strict=True))

    def _pictures(self) -> list[Picture]:
        """Each row's label in a figure, and the motif to draw beside it."""
        targets = ((name, result._target) for name, result in self._by_short_name().items())
        return [(readable(name), drawing_of(own) if isinstance(own, Motif) else None) for name, own in targets]

    def _marked_pictures(self) -> list[Picture]:
        """The same, for a figure that has no other way to show which rows have warnings."""
        return marked(self._pictures(), (result.warnings for result in self.values()))

    def _says_nothing(self, result: Item) -> bool:
        """Whether a row is of a motif that does not occur."""
        return False

    def _kept(self) -> list[int]:
        """The places of the rows that are shown."""
        return rows_to_show([self._says_nothing(result) for result in self.values()])

    def _footnotes(self) -> list[footnotes.Footnote]:
        """For the rows that are shown; or if there is none, for what all the rows share."""
        warnings = [result.warnings for result in self.values()]
        shown = [warnings[place] for place in self._kept()]
        shown = shown or [tuple(text for text in warnings[0] if all(text in own for own in warnings))]
        return footnotes.footnotes((row, text) for row, texts in enumerate(shown) for text in texts)

    def _warnings(self) -> list[str]:
        names = list(self._by_short_name())
        return footnotes.lines(self._footnotes(), [names[place] for place in self._kept() or [0]], "motif")

    def _arranged(self, rows: list[list[str]], remarks: list[str]) -> tuple[list[list[str]], list[str]]:
        kept = self._kept()
        shown = footnotes.with_marks([rows[0], *(rows[1 + place] for place in kept)], self._footnotes())
        return shown, [*about_folded(len(self) - len(kept)), *remarks]


def rows_to_show(say_nothing: Sequence[bool]) -> list[int]:
    """A long table leaves out the motifs that say nothing, if they are many."""
    folds = len(say_nothing) > _LONGEST_UNFOLDED and sum(say_nothing) >= _FEWEST_FOLDED
    return [place for place, is_empty in enumerate(say_nothing) if not (folds and is_empty)]


def about_folded(n_folded: int) -> list[str]:
    return [f"Not shown: {n_folded:,} motifs without a copy. Frames, CSV and JSON have them."] * bool(n_folded)


def marked_if_induced(name: str, target: Target) -> str:
    is_induced = isinstance(target, Motif) and target.induced
    return f"induced {name}" if is_induced and not name.startswith("induced ") else name


def frame_of(records: list[dict[str, Any]]) -> "pd.DataFrame":
    import pandas as pd

    rows = (record | {"warnings": " ".join(record["warnings"])} for record in records)
    frame = pd.DataFrame([{key: encodable(value) for key, value in row.items()} for row in rows])
    for name in {"count", "n_tuples", "seed"} & set(frame):  # keep big integers exact, and None as None
        values = [record[name] for record in records]
        if None in values or max(values) >= 2**63:
            frame[name] = pd.Series(values, dtype=object)
    return frame


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def quantity_of(records: Iterable[Iterable[dict[str, Any]]]) -> str:
    """What the estimates are, in words, from their records by motif."""
    flat = [record for own in records for record in own]
    about_weights = weighing(*(any(record.get(key) for record in flat) for key in ("weighted", "intensity")))
    induced = {record["induced"] for record in flat if record["motif"] not in RATIO_NAMES}
    if not induced:
        return about_weights + " and ".join(dict.fromkeys(record["motif"] for record in flat)).replace("_", " ")
    return about_weights + scale_of(flat).quantity(induced == {True})


def remarks_on_values(targets: Sequence[Target], intensity: bool) -> list[str]:
    """What weights, signs and types mean for the rows of a table."""
    motifs = [target for target in targets if isinstance(target, Motif)]
    remarks = []
    if any(marks_of(motif).weighting for motif in motifs):
        remarks.append(f"A copy counts as the {'geometric mean' if intensity else 'product'} of its edges' weights.")
    if any(motif.types for motif in motifs):
        remarks.append("A typed density is the copies over the sets of nodes that have those types.")
    for motif in {shape_of(own): own for own in motifs if (own.signs or own.types) and _has_an_order(own)}.values():
        remarks.append(
            f"Signs and types of {split_marks(motif.name)[0]} follow the numbering {written(shape_of(motif))}."
        )
    return remarks


def _has_an_order(motif: Motif) -> bool:
    return motif.directed or motif.two_mode or motif.n_edges < len(layout_of(motif).possible_edges())


def weighing(weighted: bool, intensity: bool) -> str:
    """The word for how copies count, before the name of a quantity."""
    return "intensity-weighted " if intensity else "weighted " * weighted


def scale_of(records: Iterable[dict[str, Any]]) -> Scale:
    """That of the motifs among the records. Transitivity and reciprocity have none."""
    chosen = (Scale.of("per-node" if record["per_node"] else record["normalized"]) for record in records)
    return next((scale for scale in chosen if scale is not Scale.DENSITY), Scale.DENSITY)


def as_json(name: object) -> object:
    """A network's name as JSON can hold it."""
    return encodable(name if isinstance(name, str | int) else str(name))


def network_index(names: Iterable[object], name: str | None = None) -> "pd.Index":
    """The index of a frame that has a row for each network."""
    import pandas as pd

    return pd.Index(list(map(encodable, names)), name=name, tupleize_cols=False)


def node_index(network: Network) -> "pd.Index":
    """The index of a frame that has a row for each node."""
    import pandas as pd

    labels = network.labels
    is_mixed = not isinstance(labels, range) and len(set(map(type, labels))) > 1  # pandas would make 1 and 2.5 floats
    return pd.Index(labels, object if is_mixed else None, name="node", tupleize_cols=False)
