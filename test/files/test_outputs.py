"""No output overwrites an input, and none is left half written."""

import os

import pytest
from support.cli import written

from swerve_executive.files.outputs import check_outputs, replacing
from swerve_executive.model.errors import InputError


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_known_under_another_name(tmp_path, link):
    source = written(tmp_path / "in.csv", "kept")
    link(source, tmp_path / "out.csv")
    with pytest.raises(InputError, match="out.csv: this is an input too"):
        check_outputs([tmp_path / "out.csv"], [None, source])


def test_two_outputs_differ(tmp_path):
    (tmp_path / "a").mkdir()
    with pytest.raises(InputError, match="another output"):
        check_outputs([tmp_path / "out", tmp_path / "a/../out"], [])


def test_nothing_is_written_inside_an_input_folder(tmp_path):
    with pytest.raises(InputError, match="inside"):
        check_outputs([tmp_path / "out.csv"], [tmp_path])


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(InputError, match="nowhere does not exist"):
        check_outputs([tmp_path / "nowhere/out.csv"], [])


def test_an_interrupted_write_keeps_the_older_file(tmp_path):
    older = written(tmp_path / "out.csv", "older")
    with pytest.raises(KeyboardInterrupt), replacing(older) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert (older.read_text(), list(tmp_path.iterdir())) == ("older", [older])


def test_a_write_goes_through_a_link(tmp_path):
    target, link = written(tmp_path / "target", "older"), tmp_path / "link"
    link.symlink_to(target)
    with replacing(link) as draft:
        draft.write_text("newer")
    assert link.is_symlink() and target.read_text() == "newer"
