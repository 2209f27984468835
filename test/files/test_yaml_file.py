"""YAML as people write it."""

import math

import pytest
import yaml
from bs4 import UnicodeDammit
from support.cli import written

from swerve_executive.files import yaml_file
from swerve_executive.files.yaml_file import read_yaml
from swerve_executive.model.errors import InputError


@pytest.fixture(params=[yaml_file.PARSER, yaml.BaseLoader], ids=["usual", "without libyaml"])
def read(request, tmp_path, monkeypatch):
    monkeypatch.setattr(yaml_file, "PARSER", request.param)
    return lambda text: read_yaml(written(tmp_path / "file.yaml", text))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e-3", 0.001),
        ("1E3", 1000.0),
        ("+.5", 0.5),
        ("−0.5", -0.5),
        ("0,08", 0.08),
        ("0,125", 0.125),
        ("010", 10),
        ("1:30", "1:30"),
        ("2024-01-02", "2024-01-02"),
        ("-.inf", -math.inf),
        ("TRUE", True),
        ("'1'", "1"),
        ("!!str 1", "1"),
        ("", None),
        ("{x: 0,35, y: -0,25}", {"x": 0.35, "y": -0.25}),
        ("[1,5,0]", [1, 5, 0]),
        ("{on: 1, 2: 3}", {"on": 1, "2": 3}),
    ],
)
def test_a_value_means_what_its_writer_meant(read, text, value):
    assert read(f"key: {text}\n") == {"key": value}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, newline):
    text = "---\n# 90°\na:\n\t\n\u00a0\u00a0b: für\n...\n".replace("\n", newline)
    if encoding == "utf-32" and UnicodeDammit("a".encode(encoding)).unicode_markup != "a":
        with pytest.raises(InputError, match="save it as plain text in UTF-8"):  # Ubuntu 22.04's Beautiful Soup
            read(text.encode(encoding))
        return
    assert read(text.encode(encoding)) == {"a": {"b": "für"}}


def test_aliases_and_merges(read):
    assert read("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}\n")["b"] == {"x": 1, "y": 3}
    assert read("a: &n 1\nb: &n 2\nc: *n\n")["c"] == 2


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40))
CHAIN = "a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(100))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3\n", "line 3: 'a' stands twice"),
        ("a:\n\tb: 1\n", "line 2 is indented with a tab"),
        ("a: [1, 2\nb: 3\n", "line 2: .* begins on line 1"),
        ("a: 1\nb: 1,500\n", "line 2: 1,500 may be 1.500 or 1500"),
        ("a: [0,5, 0]\n", "line 1: 0,5 in a list may be one number or two"),
        ("a: 1\n---\nb: 2\n", "line 3: a second document"),
        ("a: !!python/name:os.getcwd\n", "line 1: the tag"),
        ("a: &a [*a]\n", "line 1: this is nested more than 64 deep"),
        ("a: *b\n", "line 1: found undefined alias 'b'"),
        ("a: !!int x\n", "line 1: the tag"),
        ("a: {<<: 1}\n", "line 1: expected a mapping"),
        ("[a]: 1\n", "line 1: a key must be a plain word"),
        ("a: 1\nb: \x07\n", "line 2 has a control character"),
        (b"\x89PNG\0\0", "is not a text file"),
        pytest.param("[" * 100 + "]" * 100, "nested more than 64 deep", id="deep"),
        pytest.param("[" * 100_000, "nest", id="very deep"),
        pytest.param(CHAIN, "nested more than 64 deep", id="deep by aliases"),
        pytest.param(LAUGHS, "more than 200000 values", id="wide by aliases"),
        pytest.param("#" * 1_000_001, "larger than 1 MB", id="large"),
    ],
)
def test_what_is_unclear_or_too_much_is_refused_with_its_line(read, text, message):
    with pytest.raises(InputError, match=f"file.yaml: .*{message}"):
        read(text)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="nothing.yaml: there is no such file"):
        read_yaml(tmp_path / "nothing.yaml")
    with pytest.raises(InputError, match="this is a folder"):
        read_yaml(tmp_path)
