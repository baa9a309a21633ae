"""Running ckc as a user does, but in this process."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from ckc.cli.app import run

ROOT = Path(__file__).resolve().parents[2]

# Two groups on a line. With k = 2 and a capacity of 9 the radius is 1; with 8, c must go to d, for 8.
LINE = "name,x,y,demand\na,0,0,3\nb,1,0,3\nc,2,0,3\nd,10,0,1\ne,11,0,1\nf,12,0,1\n"


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def ckc(*arguments):
    """Each argument that is text may hold several, with spaces between."""
    words = [word for one in arguments for word in (one.split() if isinstance(one, str) else [str(one)])]
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = run(words)
    return Outcome(status, out.getvalue(), err.getvalue())


def refused(*arguments):
    """The message for a command that must be turned down as bad input."""
    status, out, err = ckc(*arguments)
    assert (status, out) == (2, ""), err
    assert "Traceback" not in err
    return err
