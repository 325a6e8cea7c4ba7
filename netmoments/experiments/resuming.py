"""Which stored replications a study may use. No cell ever mixes two definitions of `auto`."""

from collections.abc import Sequence
from typing import NamedTuple

import graphons
from netmoments._text import plural
from netmoments._types import Array
from netmoments.experiments.replication import Cell, Chunk, Protocol, shaped
from netmoments.experiments.store import Store

AUTO_VERSION = 4  # today's definition of `auto`
_FOLLOW_AUTO = {"auto", "bootstrap"}  # the methods that change with it: the bootstrap shares its curvature


class Resumed(NamedTuple):
    done: dict[Chunk, tuple[Array, Array]]
    auto_versions: dict[Cell, int]
    warnings: list[str]


def resume(store: Store, protocol: Protocol, chunks: Sequence[Chunk]) -> Resumed:
    """A cell that is whole under an earlier definition is used as it is. One that is not is run again."""

    def stored(wanted: Sequence[Chunk], version: int) -> dict[Chunk, tuple[Array, Array]]:
        return {chunk: shaped(protocol, *arrays) for chunk in wanted if (arrays := store.get(chunk, version))}

    today = AUTO_VERSION
    has_changed = not _FOLLOW_AUTO.isdisjoint(protocol.methods)
    done, versions = stored(chunks, today), dict.fromkeys((chunk.cell for chunk in chunks), today)
    older = [(cell, version) for cell, version in store.cells() if cell in versions and version < today]
    for cell, version in sorted(older, key=lambda entry: -entry[1]):  # the oldest whole run is the one that stays
        own = [chunk for chunk in chunks if chunk.cell == cell]
        found = stored(own, version)
        if not has_changed:
            done |= found
        elif len(found) == len(own):
            done, versions[cell] = done | found, version
    kept = sum(version < today for version in versions.values())
    rerun = len({cell for cell, _ in older}) - kept if has_changed else 0
    return Resumed(done, versions, [*_about_versions(kept, rerun), *_about_networks(store, protocol)])


def _about_versions(kept: int, rerun: int) -> list[str]:
    about_kept = (
        f"The file holds {plural(kept, 'cell')} from an earlier netmoments, whose 'auto' was another interval. They "
        "are shown as stored, with their own auto_version; use a new file to run them with today's."
    )
    about_rerun = (
        f"The file holds part of {plural(rerun, 'cell')} from an earlier netmoments, whose 'auto' was another "
        "interval. All their replications use today's, so that the two are not mixed; the old ones stay in the file."
    )
    return [about_kept] * bool(kept) + [about_rerun] * bool(rerun)


def _about_networks(store: Store, protocol: Protocol) -> list[str]:
    return [
        f"The file knows the network {name!r} only by a summary, which small changes escape. "
        "It is taken to be this one; if it was edited since, use a new file."
        for name, model in protocol.models.items()
        if isinstance(model, graphons.Empirical) and f"graphon {name} (its matrix)" in store.assumed
    ]
