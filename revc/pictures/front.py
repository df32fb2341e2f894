"""The Pareto front."""

from collections.abc import Mapping
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from revc.mdd.view import brief
from revc.pictures.canvas import FAINT, GHOST, INK, KEPT, TEMPORARY, label, new_figure, own_style
from revc.search.pareto import DepthPoint, Point, least_volume

LOGARITHMIC_FROM = 8
"""The ratio of an axis's ends."""


@own_style()
def draw_front(points: list[Point], title: str) -> Figure:
    figure = new_figure(7, 4)
    axes = figure.subplots()
    axes.step(*_coordinates(points), where="post", color=KEPT, linewidth=1.2)
    for has_ghosts, colour, name in ((False, KEPT, "no ghosts"), (True, GHOST, "with ghosts")):
        if chosen := [p for p in points if bool(p.ghosts) == has_ghosts]:
            axes.plot(*_coordinates(chosen), "o", color=colour, markeredgecolor=KEPT, label=name)
    if any(p.ghosts for p in points):
        axes.legend(frameon=False)
    for p in _apart(points):
        _label(axes, f"{p.qubits:,} / {brief(p.toffoli)}", p.qubits, p.toffoli)
    _frame(axes, *_coordinates(points), title)
    return figure


@own_style()
def draw_fronts(fronts: Mapping[str, list[Point]], title: str) -> Figure:
    """Several programs' fronts, by name, for comparison."""
    figure = new_figure(7, 4)
    axes = figure.subplots()
    for (name, points), colour in zip(fronts.items(), cycle((KEPT, TEMPORARY, INK))):
        axes.step(*_coordinates(points), "o-", where="post", color=colour, label=label(name))
    axes.legend(frameon=False)
    _frame(axes, *_coordinates([p for points in fronts.values() for p in points]), title)
    return figure


@own_style()
def draw_depth_front(points: list[DepthPoint], title: str) -> Figure:
    """Depth against qubits, with the Toffolis beside each point."""
    figure = new_figure(7, 4)
    axes, best = figure.subplots(), least_volume(points)
    qubits, depths = [float(p.qubits) for p in points], [float(p.toffoli_depth) for p in points]
    axes.plot(qubits, depths, "o", color=KEPT, label="with its Toffolis")
    ring = {"markersize": 14, "markerfacecolor": "none", "label": "least depth × width"}
    axes.plot(best.qubits, float(best.toffoli_depth), "o", color=TEMPORARY, **ring)  # type: ignore[arg-type]
    for p in points:
        _label(axes, brief(p.toffoli), p.qubits, p.toffoli_depth)
    axes.legend(frameon=False)
    _frame(axes, qubits, depths, title, "Toffoli depth")
    return figure


def _label(axes: Axes, text: str, x: int, y: int) -> None:
    axes.annotate(
        text, (x, float(y)), (6, 6), textcoords="offset points", fontsize=7, color=INK, rotation=25
    )


def _coordinates(points: list[Point]) -> tuple[list[float], list[float]]:
    return [p.qubits for p in points], [float(p.toffoli) for p in points]


def _frame(
    axes: Axes, qubits: list[float], costs: list[float], title: str, unit: str = "Toffolis"
) -> None:
    for axis, values, set_scale in (
        (axes.xaxis, qubits, axes.set_xscale),
        (axes.yaxis, costs, axes.set_yscale),
    ):
        is_wide = max(values) > LOGARITHMIC_FROM * min(values) > 0
        set_scale("log" if is_wide else "linear")
        axis.set_major_locator(
            LogLocator(subs=(1, 2, 5)) if is_wide else MaxNLocator(7, integer=True)
        )
        axis.set_major_formatter(lambda value, _: brief(round(value)))
        axis.set_minor_formatter(NullFormatter())
    axes.margins(0.14)
    axes.grid(color=FAINT)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set(xlabel="qubits", ylabel=unit, title=label(title))


def _apart(points: list[Point]) -> list[Point]:
    """The points whose labels have room."""
    first, last = points[0], points[-1]
    chosen = [first]
    for point in points[1:]:
        is_right = point.qubits - chosen[-1].qubits > (last.qubits - first.qubits) / 14
        if is_right or chosen[-1].toffoli - point.toffoli > (first.toffoli - last.toffoli) / 14:
            chosen.append(point)
    return chosen
