"""Matplotlib figures, made without pyplot, which keeps global state and may look for a screen."""

import warnings

from matplotlib.figure import Figure

from ckc.writers.atomic import PathLike, by_extension, replacing
from ckc.writers.text import printable

PICTURES = {".png": "png", ".svg": "svg", ".pdf": "pdf"}
INK, FAINT, ACCENT, ALERT = "#1f2933", "#7b8794", "#2563a8", "#d7191c"


def new_figure(width: float, height: float) -> Figure:
    """An empty figure, measured in inches."""
    return Figure(figsize=(width, height), dpi=150, layout="constrained", facecolor="white")


def literal(text: str) -> str:
    """A user's text as Matplotlib must be given it, lest it read ``$...$`` as mathematics."""
    return printable(text).replace("$", r"\$")


def save_figure(figure: Figure, path: PathLike) -> None:
    """Write a PNG, SVG or PDF file atomically."""
    kind = by_extension(path, PICTURES)
    with replacing(path) as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(scratch, format=kind)
