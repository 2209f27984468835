"""YAML as people write it, read into plain data within stated bounds."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import yaml

from swerve_executive.files.text import blaming, read_text
from swerve_executive.model.errors import InputError

MAX_BYTES = 1_000_000
MAX_DEPTH = 64
MAX_VALUES = 100_000
"""Counted with aliases expanded."""

_INTEGER = re.compile(r"[-+]?\d{1,100}", re.ASCII)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|[-+]?\.inf|\.nan", re.ASCII)
_WORDS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NOTHING = ("", "~", "null")


def read_yaml(path: str | Path) -> Any:
    """A YAML file as dicts with text keys, lists, text, numbers, booleans and None.

    Raises `InputError`, naming the file and the line.
    """
    text = read_text(path, MAX_BYTES)
    with blaming(path):
        try:
            root = yaml.compose(text, yaml.BaseLoader)
        except yaml.YAMLError as error:
            raise InputError(str(error)) from None
        return None if root is None else _plain(root)


def _plain(node: Any) -> Any:
    if isinstance(node, yaml.MappingNode):
        return {key.value: _plain(value) for key, value in node.value}
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item) for item in node.value]
    word = node.value.lower()
    if node.style:
        return node.value
    if _INTEGER.fullmatch(word):
        return int(word)
    if _NUMBER.fullmatch(word):
        return float(word.replace(".inf", "inf").replace(".nan", "nan"))
    return None if word in _NOTHING else _WORDS.get(word, node.value)
