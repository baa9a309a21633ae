"""The input formats. Each is a module with ``recognise(source)`` and ``read(source, request)``."""

from importlib import import_module
from pathlib import Path
from typing import Any

from ckc.errors import InputError
from ckc.readers.instance import Instance, Request
from ckc.readers.source import Source, about

# In the order in which they are tried.
FORMATS = {
    "tsplib": "tsplib",
    "cvrplib": "tsplib",
    "demands": "demand_sets",
    "pmedcap": "pmedcap",
    "kiv": "kiv",
    "pmed": "pmed",
    "points": "points",
}


def load(path: Path, request: Request, format: str | None = None) -> Instance:
    """What one file says, in the named format or else in the first that recognises it."""
    with about(path):
        source = Source(path)
        name = format or _recognised(source)
        instance: Instance = _module(name).read(source, request)
        if name != "pmedcap" and request.index not in (None, 1):
            raise InputError(
                f"It holds one instance, so there is no number {request.index}. Leave out --index."
            )
        instance.notes[:0] = source.notes
        return instance


def _recognised(source: Source) -> str:
    for name in FORMATS:
        if _module(name).recognise(source):
            return name
    raise InputError(f"The format is not recognised. Name it with --format: {', '.join(FORMATS)}.")


def _module(name: str) -> Any:
    return import_module(f"ckc.readers.{FORMATS[name]}")
