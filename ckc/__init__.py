"""The capacitated k-center problem.

The names in ``__all__`` are the public interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ckc.errors import InputError, Interrupted
    from ckc.experiments.comparison import compare
    from ckc.experiments.data import download
    from ckc.experiments.generating import generate
    from ckc.planning import cover, sweep
    from ckc.problem import Problem
    from ckc.readers import read
    from ckc.result import Result
    from ckc.saved import check
    from ckc.solvers import solve_exact, solve_heuristic

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Interrupted",
    "Problem",
    "Result",
    "check",
    "compare",
    "cover",
    "download",
    "generate",
    "read",
    "solve_exact",
    "solve_heuristic",
    "sweep",
]

# Imported on first use, so that `ckc --help` does not wait for numpy.
_HOMES = {
    "InputError": "errors",
    "Interrupted": "errors",
    "Problem": "problem",
    "Result": "result",
    "check": "saved",
    "compare": "experiments.comparison",
    "cover": "planning",
    "download": "experiments.data",
    "generate": "experiments.generating",
    "read": "readers",
    "solve_exact": "solvers",
    "solve_heuristic": "solvers",
    "sweep": "planning",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ckc' has no attribute {name!r}")
    return getattr(import_module(f"ckc.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
