"""URDF as people save it, and as they break it."""

import random
import re

import pytest
from support.urdf import Builder, configure, random_robot

from swerve_executive.files.urdf import compare, parameter_file, parse_urdf, read_urdf
from swerve_executive.model.errors import InputError

TEXT = Builder().corners(offsets=[0.04], stops=(-2, 2)).text()


def values(path):
    return parameter_file(read_urdf(path)).partition("/**")[2]


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.replace("?>", ' encoding="UTF-16"?>').encode("utf-16"),
        TEXT.replace("?>", ' encoding="ISO-8859-1"?>').replace('"test"', '"Müller"').encode("latin-1"),
        TEXT.replace("\n", "\r\n").encode(),
        f"\n  <!-- a licence -->\n{TEXT}".encode(),
        TEXT.replace("</robot>", "<!-- ---- <link> ---- --></robot>").encode(),
        TEXT.replace("<robot", '<!DOCTYPE robot><robot xmlns="http://www.ros.org"').encode(),
        TEXT.replace("</robot>", '<gazebo><sensor:camera/><joint name="fl_wheel"/></gazebo></robot>').encode(),
        TEXT.replace('"0.3 0.2 0.25', '"\t+3E-1\n  .2 0.250 ').encode(),
        TEXT.replace('"', "'").encode(),
    ],
    ids=["BOM", "UTF-16", "Latin-1", "CRLF", "late declaration", "dashes", "doctype", "extras", "numbers", "quotes"],
)
def test_however_it_is_saved(saved, tmp_path):
    (tmp_path / "plain.urdf").write_text(TEXT)
    (tmp_path / "saved.urdf").write_bytes(saved)
    assert values(tmp_path / "saved.urdf") == values(tmp_path / "plain.urdf")


def robot(*parts):
    return "\n".join(['<robot name="r">', '<link name="a"/><link name="b"/><link name="c"/>', *parts, "</robot>"])


def joint(name, parent, child, inner="", kind="continuous"):
    return f'<joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{child}"/>{inner}</joint>'


def chain(length):
    links = [f'<link name="l{i}"/>' for i in range(length + 1)]
    return "".join(["<robot>", *links, *(joint(f"j{i}", f"l{i}", f"l{i + 1}") for i in range(length)), "</robot>"])


def test_a_quaternion_turns_as_rpy_does():
    turns = ('rpy="1.5707963267949 0 1.5707963267949"', 'quat_xyzw="0.5 0.5 0.5 0.5"')
    joints = parse_urdf(robot(*(joint(link, "a", link, f"<origin {turn}/>") for link, turn in zip("bc", turns)))).joints
    assert joints["c"].origin == pytest.approx(joints["b"].origin)
    assert joints["c"].origin[:3, 0] == pytest.approx([0, 1, 0])


BROKEN = {
    "empty": (" \n", "is empty"),
    "not XML": ("rate: 100", "line 1: broken XML"),
    "cut short": (
        '<robot>\n<link name="a">\n',
        "line 3: broken XML (the text ends too early); mend it, inside the <link>",
    ),
    "unclosed": (
        robot("<!--\n-->", "<joint>"),
        "line 6: broken XML (mismatched tag); mend it, inside the <joint> of line 5",
    ),
    "SDF": ("<sdf/>", "begins with <sdf>, not <robot>"),
    "no links": ("<robot/>", "has no <link>"),
    "no name": (robot("<link/>"), 'line 3: <link name="..."> is missing'),
    "line break in a name": (robot('<link name="a&#10;b"/>'), "printable"),
    "name twice": (robot('<link name="a"/>'), "line 3: link a: the name is used twice"),
    "unknown type": (robot(joint("j", "a", "b", kind="continous")), "did you mean continuous?"),
    "no parent": (robot('<joint name="j" type="fixed"/>'), 'line 3: joint j: <parent link="..."> is missing'),
    "missing link": (robot(joint("j", "a", "bb")), "line 3: joint j: there is no link bb; add it, or did you mean b?"),
    "two roots": (robot(joint("j", "a", "b")), "no joint connects the links a and c"),
    "two parents": (robot(joint("j", "a", "c"), joint("k", "b", "c")), "link c is the child of both j and k"),
    "loop": (robot(joint("j", "b", "c"), joint("k", "c", "b")), "joint j closes a loop"),
    "all a loop": (robot(joint("j", "a", "b"), joint("k", "b", "c"), joint("l", "c", "a")), "closes a loop"),
    "its own parent": (robot(joint("j", "a", "b"), joint("k", "c", "c")), "joint k closes a loop"),
    "commas": (robot(joint("j", "a", "b", '<origin xyz="0,3 0 0"/>')), "joint j: <origin> has xyz='0,3 0 0'; write 3"),
    "two numbers": (robot(joint("j", "a", "b", '<origin rpy="0 0"/>')), "write 3 numbers"),
    "NaN": (robot(joint("j", "a", "b", '<limit velocity="nan"/>')), "write one number"),
    "huge": (robot(joint("j", "a", "b", '<origin xyz="1e999 0 0"/>')), "give metres and radians"),
    "no axis": (robot(joint("j", "a", "b", '<axis xyz="0 0 0"/>')), "joint j: <axis xyz> is all zeros"),
    "xacro": (robot("<xacro:wheel/>"), "is xacro, not URDF"),
    "xacro value": (robot(joint("j", "a", "b", '<origin xyz="${x} 0 0"/>')), "which is xacro"),
    "entity": ('<!DOCTYPE r [<!ENTITY e "x">]><robot name="&e;"/>', "declares the XML entity e"),
    "deep": ("<a>" * 65, "nested more than 64 deep"),
    "wide": (robot("<a/>" * 200_000), "more than 200000 elements"),
    "large": (" " * 10_000_001, "larger than 10 MB"),
    "many links": (chain(5000), "has 5001 links, and the limit is 5000"),
    "long chain": (chain(257), "joint j256 ends a chain of more than 256 joints"),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", BROKEN)
def test_a_broken_urdf(case):
    text, message = BROKEN[case]
    with pytest.raises(InputError, match=f"^robot_description: .*{re.escape(message)}"):
        parse_urdf(text)


def test_the_longest_chain_is_read():
    assert len(parse_urdf(chain(256)).descent) == 256


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_a_damaged_urdf_gives_a_configuration_or_one_line(seed, tmp_path):
    chance, built = random.Random(seed), random_robot(seed)
    text, radius = built.text(), built.wheels[0].radius
    config = configure(Builder().corners().text(), tmp_path)
    words = ["0", "-1", "1e-300", "1e6", "0 0 1", "0 1 0", "", "inf", "fixed", "planar", "floating", "base_link"]
    for value in chance.sample(list(re.finditer(r'(?<==")[^"]*', text)), 5):
        damaged = text[: value.start()] + chance.choice(words) + text[value.end() :]
        try:
            assert compare(config, parse_urdf(damaged))
            assert len(configure(damaged, tmp_path, wheel_radius=radius).modules) >= 2
        except InputError as error:
            assert re.fullmatch(r"robot(_description|\.urdf): .{20,700}", str(error))
