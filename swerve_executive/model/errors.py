"""`InputError`, the one exception that bad input raises, and the hint for a misspelt word."""

from __future__ import annotations

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A file, parameter or argument is wrong. The message names the place and the way out."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest choice, or else all of them."""
    known = sorted(choices)
    spellings = {choice.lower(): choice for choice in known}
    nearest = difflib.get_close_matches(word.lower(), spellings, n=1)
    return f"did you mean {spellings[nearest[0]]}?" if nearest else f"choose from {', '.join(known)}"
