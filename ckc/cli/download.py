"""``ckc download``."""

from pathlib import Path
from typing import Annotated

import typer

from ckc.cli.options import option
from ckc.cli.terminal import Display, show
from ckc.instances import SUITES, cases
from ckc.writers.text import counted

SUITE_NAMES = ", ".join(SUITES)
DataFolder = Annotated[
    Path | None, option("--data", "DIR", "The folder of instances. Default: CKC_DATA, or the user's cache.")
]


def command(
    suite: Annotated[str, typer.Argument(metavar="SUITE", help=f"One of {SUITE_NAMES}.")],
    data: DataFolder = None,
    mirror: Annotated[str | None, option("--mirror", "URL", "A server to use instead of GitHub.")] = None,
    quiet: Annotated[bool, option("-q --quiet", None, "Show no progress.")] = False,
) -> int:
    """Fetch a suite's public files, and verify their hashes."""
    from ckc.experiments.data import download

    total = len({case.file for case in cases(suite)})
    fetched = []
    with Display(quiet) as display:

        def announce(file: str) -> None:
            fetched.append(file)
            display.status(f"fetching {file}")

        folder = download(suite, data, mirror=mirror, progress=announce)
    show(f"{suite}: {counted(total, 'file')} verified in {folder}, {len(fetched)} of them fetched now.")
    return 0
