"""Matplotlib figures, made without pyplot, which keeps global state and may look for a screen."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ckc.writers.atomic import PathLike, by_extension, replacing
from ckc.writers.colours import FAINT, INK, RULE
from ckc.writers.text import printable

PICTURES = {".png": "png", ".svg": "svg", ".pdf": "pdf"}


def new_figure(width: float, height: float) -> Figure:
    """An empty figure, measured in inches."""
    return Figure(figsize=(width, height), dpi=150, layout="constrained", facecolor="white")


def set_heading(figure: Figure, headline: str, detail: str) -> None:
    """Two lines at the top left, which the layout keeps clear."""
    width, height = figure.get_size_inches()
    figure.text(0.15 / width, 1 - 0.3 / height, literal(headline), fontsize=13, fontweight="bold", color=INK)
    figure.text(0.15 / width, 1 - 0.52 / height, literal(detail), fontsize=9.5, color=FAINT)
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - 0.62 / height), w_pad=0.12, h_pad=0.06)


def plain_axes(axes: Axes, boxed: bool = False) -> None:
    """Quiet lines and ticks, which leave the eye to the data."""
    axes.spines[:].set_color(RULE)
    axes.spines[["top", "right"]].set_visible(boxed)
    axes.tick_params(color=RULE, labelcolor=FAINT, labelsize=8)


def literal(text: str) -> str:
    """A user's text as Matplotlib must be given it, lest it read ``$...$`` as mathematics."""
    return printable(text).replace("$", r"\$")


def save_figure(figure: Figure, path: PathLike) -> None:
    """Write a PNG, SVG or PDF file atomically."""
    kind = by_extension(path, PICTURES)
    with replacing(path) as scratch, any_script():
        figure.savefig(scratch, format=kind)


@contextmanager
def any_script() -> Iterator[None]:
    """A letter that the font lacks becomes a box, without a warning for each."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield
