"""The plots of a study: a panel for each combination of whatever is not on an axis or a line."""

import math
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from scipy.special import ndtri

from netmoments._text import printable, spelled
from netmoments._types import Array
from netmoments.plotting import page, style

Run = Any  # the replications of one motif and method in one cell
Row = dict[str, Any]  # their summary
KEYS = ("graphon", "motif", "n", "rho", "alpha", "design", "method")
_NUMERIC = ("n", "rho", "alpha")
_NOISE_FLOOR = 0.8  # about the mean largest gap between a CDF and that of one simulation, times the root of its size
_MAP_POINTS = 25  # how far from the nominal coverage the colours of a map run
_MOST_PANELS, _MOST_MOTIFS = 12, 8
_WORST = "that fare worst"


def _groups(
    items: Sequence[Any], keys_of: Callable[[Any], dict[str, Any]], keys: Sequence[str]
) -> dict[str, list[Any]]:
    """Group by `keys`, under titles that name the keys which vary, if any do."""
    varying = [key for key in keys if len({keys_of(item)[key] for item in items}) > 1]
    varying = varying or [key for key in ("graphon", "motif", "n") if key in keys]
    groups: dict[str, list[Any]] = {}
    for item in items:
        values = keys_of(item)
        words = [f"{key} = " * (key in _NUMERIC) + spelled(values[key]) for key in varying]
        groups.setdefault(", ".join(words), []).append(item)
    return groups


def _fault(item: Row | Run) -> float:
    """How far a row lies from its ideal in what is plotted, or a run's estimated CDF from the simulated one."""
    if isinstance(item, dict):
        return item.get("fault", abs(item["coverage"] - item["confidence_level"]))
    return float(np.abs(item.curves.mean(axis=0) - item.true_cdf).max())


def _worst(groups: dict[str, list[Any]], most: int, noun: str) -> tuple[dict[str, list[Any]], str]:
    shown = page.most_telling([-max(map(_fault, members)) for members in groups.values()], most, _WORST, noun)
    return dict(shown.of(list(groups.items()))), shown.remark


def _of_few_motifs(rows: Sequence[Row]) -> tuple[list[Row], str]:
    """As many as one axis has room for."""
    groups, remark = _worst(_groups(rows, lambda row: row, ["motif"]), _MOST_MOTIFS, "motifs")
    return [row for members in groups.values() for row in members], remark


def _panels(
    groups: dict[str, list[Any]], x: str, y: str, heading: str = "", share: bool = True
) -> tuple[Figure, Iterator[tuple[Axes, list[Any]]]]:
    groups, remark = _worst(groups, _MOST_PANELS, "panels")
    heading = (heading + remark + ". Choose others with select()" * bool(remark)).strip()
    rows = math.ceil(len(groups) / 4)
    columns = math.ceil(len(groups) / rows)
    size = min(max(2.7 * columns, 4.0) + 1.9, page.LONG_INCHES), min(2.6 * rows + 1.1, page.SHORT_INCHES)
    figure, axes = plt.subplots(rows, columns, figsize=size, sharey=share, squeeze=False, layout="constrained")
    for ax, title in zip(axes.flat, groups, strict=False):
        ax.set_title(textwrap.fill(printable(title), 28, max_lines=3), fontsize="small", parse_math=False)
        ax.spines[["top", "right"]].set_visible(False)
    for ax in axes.flat[len(groups) :]:
        ax.remove()
    figure.suptitle(heading, size="small")
    figure.supxlabel(x, fontsize="medium")
    figure.supylabel(y, fontsize="medium")
    return figure, zip(axes.flat, groups.values(), strict=False)


def _finish(figure: Figure) -> Figure:
    entries = {
        label: handle for ax in figure.axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside right center", frameon=False, fontsize="small")
    return figure


def _looks(methods: Iterable[str]) -> dict[str, dict[str, Any]]:
    return {method: style.series(number) | {"linewidth": 1.3} for number, method in enumerate(dict.fromkeys(methods))}


def _levels(rows: Sequence[Row], key: str) -> list[Any]:
    """The values of a key, with numbers in rising order and an exact count after every budget."""
    values = list(dict.fromkeys(row[key] for row in rows))
    if any(isinstance(value, str) for value in values):
        return values
    return sorted(values, key=lambda value: math.inf if value is None else value)


def _varying(rows: Sequence[Row], keys: Sequence[str]) -> list[str]:
    """Those of `keys` that vary. A rho that is a function of n does not count."""
    return [key for key in keys if len(_levels(rows, key)) > 1 and not (key == "rho" and _rho_follows_n(rows))]


def _rho_follows_n(rows: Sequence[Row]) -> bool:
    return len({(row["n"], row["rho"]) for row in rows}) == len(_levels(rows, "n")) > 1


def _apart(rows: Sequence[Row], shown: Sequence[str]) -> list[str]:
    """The keys that need panels, given those that a panel shows."""
    implied = ["rho"] * ("n" in shown and _rho_follows_n(rows))
    implied += ["design"] * ("alpha" in shown and len({row["design"] for row in rows} - {"complete"}) == 1)
    return [key for key in KEYS if key not in (*shown, *implied)]


def _tick_labels(ticks: Sequence[Any]) -> dict[str, Any]:
    labels = [style.short(spelled(tick), 20) for tick in ticks]
    return {"labels": labels} | (style.SLANT | {"size": "small"} if sum(map(len, labels)) > 16 else {})


def _against(rows: Sequence[Row], y: str, label: str, add_reference: Callable[[Axes, list[Row]], None]) -> Figure:
    """Plot column `y`, within two standard errors, against the first of n, alpha and rho that varies, or the motif."""
    x = [*_varying(rows, ("n", "alpha", "rho")), "motif"][0]
    rows, remark = _of_few_motifs(rows) if x == "motif" else (rows, "")
    figure, panels = _panels(_groups(rows, lambda row: row, _apart(rows, [x, "method"])), x, label, remark)
    ticks, looks = _levels(rows, x), _looks(row["method"] for row in rows)
    are_names = isinstance(ticks[0], str)
    logarithmic = x in ("n", "rho") and not are_names and ticks[0] > 0
    place = {tick: math.log(tick) if logarithmic else i for i, tick in enumerate(ticks)}
    gap = 0.02 * max(place[ticks[-1]] - place[ticks[0]], 1)
    for ax, members in panels:
        for k, (method, look) in enumerate(looks.items()):
            line = sorted((row for row in members if row["method"] == method), key=lambda row: place[row[x]])
            look["linestyle"] = "" if are_names else look["linestyle"]
            ax.errorbar(
                [place[row[x]] + gap * (k - (len(looks) - 1) / 2) for row in line],
                [row[y] for row in line],
                [2 * row[f"{y}_se"] for row in line],
                **look,
                markersize=4,
                label=method,
            )
        ax.set_xlim(place[ticks[0]] - 5 * gap, place[ticks[-1]] + 5 * gap)
        ax.set_xticks(list(place.values()), **_tick_labels(list(place)))
        add_reference(ax, members)
    return _finish(figure)


def coverage(rows: Sequence[Row]) -> Figure:
    def add_level(ax: Axes, members: list[Row]) -> None:
        ax.axhline(members[0]["confidence_level"], color="black", linewidth=0.8, label="nominal", zorder=1)

    return _against(rows, "coverage", "coverage, ± 2 standard errors", add_level)


def cdf_error(rows: Sequence[Row]) -> Figure:
    def add_floor(ax: Axes, members: list[Row]) -> None:
        floor = _NOISE_FLOOR / math.sqrt(min(row["replications"] for row in members))
        ax.set_yscale("log")
        ax.axhline(floor, color=style.BAND, linewidth=5, label="noise floor", zorder=1)
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.yaxis.set_major_formatter("{x:g}")
        ax.yaxis.set_minor_formatter("")

    return _against(
        [row | {"fault": row["cdf_error"]} for row in rows], "cdf_error", "CDF error, ± 2 standard errors", add_floor
    )


def coverage_map(rows: Sequence[Row]) -> Figure:
    varying = _varying(rows, ("alpha", "n", "rho", "motif", "graphon"))
    if len(varying) < 2:
        raise ValueError("a map needs two of alpha, n, rho, motif and graphon to vary; use the plain coverage plot")
    x, y = varying[:2]
    rows, remark = _of_few_motifs(rows) if "motif" in (x, y) else (rows, "")
    heading = "Coverage in percent, and the regime:\nEdgeworth, Intermediate, Sparse or Degenerate" + remark
    figure, panels = _panels(_groups(rows, lambda row: row, _apart(rows, [x, y])), x, y, heading)
    across, up, level = _levels(rows, x), _levels(rows, y), 100 * rows[0]["confidence_level"]
    for ax, members in panels:
        misses = np.full((len(up), len(across)), np.nan)
        for row in members:
            i, j, percent = up.index(row[y]), across.index(row[x]), 100 * row["coverage"]
            misses[i, j], ink = percent - level, "white" if abs(percent - level) > 0.6 * _MAP_POINTS else "black"
            ax.text(
                j, i, f"{percent:.0f} {row['regime'][0].upper()}", ha="center", va="center", color=ink, size="small"
            )
        image = ax.imshow(misses, origin="lower", cmap="RdBu", vmin=-_MAP_POINTS, vmax=_MAP_POINTS, aspect="auto")
        ax.set_xticks(range(len(across)), **_tick_labels(across))
        ax.set_yticks(range(len(up)), _tick_labels(up)["labels"])
    figure.colorbar(image, ax=figure.axes, label=f"coverage − {level:g}, in points", extend="min")
    return figure


def _by_cell(runs: Sequence[Run]) -> dict[str, list[Run]]:
    return _groups(runs, lambda run: run.keys, [key for key in KEYS if key != "method"])


def cdf(runs: Sequence[Run], points: Array) -> Figure:
    figure, panels = _panels(_by_cell(runs), "studentised statistic", "estimated CDF − simulated CDF")
    looks = _looks(run.keys["method"] for run in runs)
    for ax, members in panels:
        truth = np.mean([run.true_cdf for run in members], axis=0)
        noise = 2 * np.sqrt(truth * (1 - truth) / len(members[0].limits))
        ax.axhline(0, color="black", linewidth=0.8, label="simulated truth")
        ax.fill_between(points, -noise, noise, color=style.BAND, linewidth=0, label="± 2 standard errors")
        for run in members:
            method, gaps = run.keys["method"], run.curves.mean(axis=0) - run.true_cdf
            ax.plot(points, gaps, **looks[method], markevery=5, markersize=4, label=method)
    return _finish(figure)


def qq(runs: Sequence[Run], points: Array) -> Figure:
    """Methods that divide by the same standard error share their points, and differ in the line that they expect."""
    figure, panels = _panels(_by_cell(runs), "normal quantile", "quantile of the studentised statistic", share=False)
    looks = _looks(run.keys["method"] for run in runs)
    for ax, members in panels:
        alike: dict[bytes, list[Run]] = {}
        for run in members:
            alike.setdefault(run.studentised.tobytes(), []).append(run)
        for same in alike.values():
            size, methods = min(len(same[0].limits), 100), [run.keys["method"] for run in same]
            shares, look = (np.arange(size) + 0.5) / size, looks[methods[0]]
            quantiles = np.quantile(same[0].studentised, shares, method="inverted_cdf")
            label = textwrap.fill(f"simulated: {', '.join(methods)}", 22)
            ax.scatter(
                ndtri(shares), quantiles, 12, "none", marker=look["marker"], ec=look["color"], lw=0.6, label=label
            )
        for run in members:
            method, expected = run.keys["method"], ndtri(run.curves.mean(axis=0))
            ax.plot(
                expected, points, c=looks[method]["color"], ls=looks[method]["linestyle"], label=f"expected: {method}"
            )
    return _finish(figure)
