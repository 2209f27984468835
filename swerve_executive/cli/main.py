"""Drive a swerve robot in simulation, check its files, and see why it did what it did."""

from __future__ import annotations

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from swerve_executive.files.recording.entries import this_release
from swerve_executive.model.errors import InputError
from swerve_executive.report.report import plotly_source

PROGRAM = "swerve-executive"
SUBCOMMANDS = (
    "demo",
    "run",
    "from-urdf",
    "check",
    "controllers",
    "nav2",
    "tree",
    "replay",
    "first-start",
    "calibration-drive",
    "calibrate",
)
BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one subcommand, and return the exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may not know ° or a module's name
    try:
        args = _parser().parse_args(argv)
        if getattr(args, "report", None):
            plotly_source()  # so that a missing library is named before any long work
        status: int = args.subcommand.run(args)
        sys.stdout.flush()
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit raises again
        return PIPE_CLOSED
    except OSError as error:  # merely asking about a path can fail, and so can printing
        print(f"{error.filename or PROGRAM}: {error.strerror or error}; check the path and its rights", file=sys.stderr)
        return BAD_INPUT
    return status


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog=PROGRAM, description=__doc__)
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {this_release()}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in SUBCOMMANDS:
        module = importlib.import_module(f"{__package__}.{name.replace('-', '_')}")
        summary = (module.__doc__ or "").partition("\n")[0]
        subparser = subparsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        subparser.set_defaults(subcommand=module)
        module.add_arguments(subparser)
    return parser
