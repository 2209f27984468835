"""Running the command line in this process."""

import contextlib
import io
import json
from dataclasses import dataclass

from swerve_executive.cli.main import main


@dataclass
class Done:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def cli(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        status = main([str(argument) for argument in arguments])
    return Done(status, out.getvalue(), err.getvalue())


def refusal(*arguments):
    """The one message of a command that must be refused as bad input."""
    done = cli(*arguments)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1), done
    return done.err


def written(path, text):
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path
