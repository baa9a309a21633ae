"""Questions that take many solves: the radius for each k, and the fewest centers for a radius."""

from ckc.planning.fewest import Cover, cover
from ckc.planning.sweeping import sweep

__all__ = ["Cover", "cover", "sweep"]
