"""Several results on one set of axes. Each new one has them all drawn anew, so that scales and labels suit all."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from matplotlib.axes import Axes

from netmoments.plotting.drawing import Picture

Layer = TypeVar("Layer")
_OURS = "netmoments_layers"  # the id of all that is drawn here, and the attribute in which the axes keep their layers


def add_layer(
    ax: Axes, layer: Layer, pictures: Sequence[Picture], scale: str, draw: Callable[[Axes, Sequence[Layer]], None]
) -> Axes:
    """Layers must have the same motifs and the same `scale`. What the user drew on the axes stays."""
    drawn = [artist for artist in (*ax.lines, *ax.artists) if artist.get_gid() == _OURS]
    subject = scale, [(name, drawing and drawing._replace(label="")) for name, drawing in pictures]
    first_subject, earlier = getattr(ax, _OURS) if drawn else (subject, [])
    if subject != first_subject:
        raise ValueError(
            "the axes show other motifs, or another quantity; use the same motifs and options for each, or new axes"
        )
    setattr(ax, _OURS, (subject, [*earlier, layer]))
    for artist in drawn:
        artist.remove()
    others = {*ax.lines, *ax.artists}
    draw(ax, [*earlier, layer])
    for artist in {*ax.lines, *ax.artists} - others:
        artist.set_gid(_OURS)
    return ax
