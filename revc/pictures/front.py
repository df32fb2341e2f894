"""The Pareto front."""

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from revc.mdd.view import brief
from revc.pictures.canvas import FAINT, GHOST, INK, KEPT, label, new_figure
from revc.pipeline.pareto import Point

LOGARITHMIC_FROM = 8
"""The ratio of an axis's ends."""


def draw_front(points: list[Point], title: str) -> Figure:
    figure = new_figure(7, 4)
    axes = figure.subplots()
    qubits, toffolis = [p.qubits for p in points], [float(p.toffoli) for p in points]
    axes.step(qubits, toffolis, where="post", color=KEPT, linewidth=1.2)
    for has_ghosts, colour, name in ((False, KEPT, "no ghosts"), (True, GHOST, "with ghosts")):
        if chosen := [p for p in points if bool(p.ghosts) == has_ghosts]:
            axes.plot(
                [p.qubits for p in chosen],
                [float(p.toffoli) for p in chosen],
                "o",
                color=colour,
                markeredgecolor=KEPT,
                label=name,
            )
    for p in _apart(points):
        axes.annotate(
            f"{p.qubits:,} / {brief(p.toffoli)}",
            (p.qubits, float(p.toffoli)),
            (5, 5),
            textcoords="offset points",
            fontsize=7,
            color=INK,
            rotation=25,
        )
    for axis, values, set_scale in (
        (axes.xaxis, qubits, axes.set_xscale),
        (axes.yaxis, toffolis, axes.set_yscale),
    ):
        is_wide = max(values) > LOGARITHMIC_FROM * min(values) > 0
        set_scale("log" if is_wide else "linear")
        axis.set_major_locator(
            LogLocator(subs=(1, 2, 5)) if is_wide else MaxNLocator(7, integer=True)
        )
        axis.set_major_formatter(lambda value, _: brief(round(value)))
        axis.set_minor_formatter(NullFormatter())
    if any(p.ghosts for p in points):
        axes.legend(frameon=False)
    axes.margins(0.14)
    axes.grid(color=FAINT)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set(xlabel="qubits", ylabel="Toffolis", title=label(title))
    return figure


def _apart(points: list[Point]) -> list[Point]:
    """The points whose labels have room."""
    first, last = points[0], points[-1]
    chosen = [first]
    for point in points[1:]:
        is_right = point.qubits - chosen[-1].qubits > (last.qubits - first.qubits) / 14
        if is_right or chosen[-1].toffoli - point.toffoli > (first.toffoli - last.toffoli) / 14:
            chosen.append(point)
    return chosen
