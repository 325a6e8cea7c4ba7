"""Several results on one set of axes.

Each result is a *layer*, and the axes remember theirs. When one is added, all are drawn anew, so that the scale,
the labels and the choice of motifs suit them all.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from netmoments.plotting.drawing import Picture

Layer = TypeVar("Layer")
_OURS = "netmoments_layers"  # the id of all that is drawn here, and the attribute in which the axes keep their layers


def add_layer(
    ax: Axes, layer: Layer, pictures: Sequence[Picture], quantity: str, draw: Callable[[Axes, Sequence[Layer]], None]
) -> Axes:
    """Erase the layers that the axes have, and call `draw` with those and the new one. What the user drew stays.

    All the layers must show the same `quantity` for the same motifs.
    """
    motifs = [(label, None if drawing is None else drawing._replace(label="")) for label, drawing in pictures]
    subject = quantity, motifs
    old_artists = [artist for artist in _artists_of(ax) if artist.get_gid() == _OURS]
    layers = [layer]
    if old_artists:  # axes that were cleared keep the attribute, but start afresh
        old_subject, old_layers = getattr(ax, _OURS)
        if subject != old_subject:
            raise ValueError(
                "the axes show other motifs, or another quantity; use the same motifs and options for each, or new axes"
            )
        layers = [*old_layers, layer]
    setattr(ax, _OURS, (subject, layers))

    for artist in old_artists:
        artist.remove()
    users_artists = _artists_of(ax)
    draw(ax, layers)
    for artist in _artists_of(ax) - users_artists:
        artist.set_gid(_OURS)
    return ax


def _artists_of(ax: Axes) -> set[Artist]:
    """The artists of the kinds that a layer draws: lines, bars, and the boxes that hold motifs' drawings."""
    return {*ax.lines, *ax.collections, *ax.artists}
