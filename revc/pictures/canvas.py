"""What the Matplotlib pictures share."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure

INK, FAINT, GHOST = "#1f2933", "#e4e7eb", "#b0b7c0"
KEPT, TEMPORARY = "#2563eb", "#ea8a0c"
LONGEST_LABEL = 44
LARGEST_SIDE = 8000
"""Pixels."""
_DRAWING = threading.RLock()
"""All threads share Matplotlib's settings and Python's warning filters."""


@contextmanager
def own_style() -> Iterator[None]:
    """Matplotlib's defaults, whatever the user has set. It reads them both as a figure is made
    and as it is rendered.
    """
    with _DRAWING, matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "revc"})
        yield


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), facecolor="white")


def tint(colour: str) -> str:
    red, green, blue = (0.87 + 0.13 * part for part in to_rgb(colour))
    return to_hex((red, green, blue))


def label(text: str, longest: int = LONGEST_LABEL) -> str:
    """Source text on one line. Matplotlib would read it as mathematics between dollar signs."""
    return shortened(text, longest).replace("$", r"\$")


def shortened(text: str, longest: int = LONGEST_LABEL) -> str:
    text = " ".join("".join(c if c.isprintable() else " " for c in text[: 8 * longest]).split())
    return text if len(text) <= longest else text[: longest - 1] + "…"


@own_style()
def rendered(figure: Figure, kind: str) -> bytes:
    """The same picture always gives the same bytes, and text in an SVG stays text."""
    data = io.BytesIO()
    dpi = min(130, LARGEST_SIDE / max(figure.get_size_inches()))
    metadata = dict.fromkeys(
        ["Date", "Creator", "Format", "Type"] if kind == "svg" else ["Software"]
    )
    figure.savefig(data, format=kind, dpi=dpi, bbox_inches="tight", metadata=metadata)
    return data.getvalue()
