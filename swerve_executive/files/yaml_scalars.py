"""What an unquoted YAML value means.

PyYAML follows YAML 1.1, which takes `1e-3` for text, `010` for 8 and `1:30` for 90. People mean none of those.
"""

from __future__ import annotations

import re

from swerve_executive.model.errors import InputError

_INTEGER = re.compile(r"[-+]?\d{1,100}", re.ASCII)
_NUMBER = re.compile(r"[-+]?(\d+[.,]\d+|\d+\.?|\.\d+)(e[-+]?\d+)?", re.ASCII)
_NOT_FINITE = re.compile(r"[-+]?\.inf|\.nan")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}", re.ASCII)
_WORDS = {
    **dict.fromkeys(("true", "yes", "on"), True),
    **dict.fromkeys(("false", "no", "off"), False),
    **dict.fromkeys(("", "~", "null")),
}


def scalar(text: str) -> str | float | bool | None:
    """A number, with a decimal point or comma; a boolean; nothing; or else the text itself."""
    word = text.lower().replace("\N{MINUS SIGN}", "-")
    if _INTEGER.fullmatch(word):
        return int(word)
    if _THOUSANDS.fullmatch(word):
        raise InputError(f"{text} may be {text.replace(',', '.')} or {text.replace(',', '')}; write one of those")
    if _NUMBER.fullmatch(word):
        return float(word.replace(",", "."))
    if _NOT_FINITE.fullmatch(word):
        return float(word.replace(".", ""))
    return _WORDS.get(word, text)


def unquoted(value: object) -> object:
    """For a place where only a number or a boolean can stand: `"0.5"` means 0.5."""
    return scalar(value.strip()) if isinstance(value, str) and value.strip() else value
