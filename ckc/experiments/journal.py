"""The finished trials of a comparison that is not yet whole, one line of JSON each."""

import json
import os
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from ckc.experiments.trials import Outcome

FORMAT = 1


class Journal:
    """Outcomes by key. A key is a digest of the problem and of every option, so nothing else is mixed in."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.trouble: str | None = None  # why outcomes cannot be saved; the comparison goes on without

    def load(self) -> dict[str, Outcome]:
        """What was saved. A line that was cut short, or is of another format, is done again."""
        saved = {}
        with suppress(OSError):
            for line in self.path.read_bytes().splitlines():
                with suppress(ValueError, TypeError, KeyError):
                    entry = json.loads(line)
                    if entry["format"] == FORMAT:
                        saved[entry["key"]] = Outcome(**entry["outcome"])
        return saved

    def add(self, key: str, outcome: Outcome) -> None:
        line = json.dumps({"format": FORMAT, "key": key, "outcome": asdict(outcome)})
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a", encoding="utf-8") as file:
                file.write(f"\n{line}")  # the line end comes first, to close a line that a crash left open
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            self.trouble = (
                f"Results cannot be saved in {self.path.parent} ({error.strerror}), so this comparison "
                "cannot be resumed. Set CKC_CACHE to a folder that you can write."
            )

    def discard(self) -> None:
        with suppress(OSError):
            self.path.unlink()
