"""Xacro, expanded by the real library, in a source tree with no ROS."""

import pytest
from support.cli import cli, refusal

from swerve_executive.files.urdf import expansion, find_drive, read_urdf
from swerve_executive.model.errors import InputError

MACRO = """<xacro:macro name="module" params="name x">
  <link name="${name}_fork"/>
  <link name="${name}_tyre">
    <visual><geometry><mesh filename="file://$(find not_installed)/tyre.stl"/></geometry></visual>
    <collision><origin rpy="${pi / 2} 0 0"/><geometry><cylinder radius="${0.16 / 2}" length="1"/></geometry></collision>
  </link>
  <joint name="${name}_steer" type="continuous">
    <parent link="base_link"/><child link="${name}_fork"/><origin xyz="${x} 0 0"/><axis xyz="0 0 1"/>
  </joint>
  <joint name="${name}_roll" type="continuous">
    <parent link="${name}_fork"/><child link="${name}_tyre"/><axis xyz="0 1 0"/>
  </joint>
</xacro:macro>"""
USE = """<xacro:arg name="reach" default="0.4"/><link name="base_link"/>${xacro.message('chatter')}
<xacro:module name="a" x="$(arg reach)"/><xacro:module name="b" x="-$(arg reach)"/>"""


def write(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro">{body}</robot>', encoding="utf-8-sig")
    return path


@pytest.mark.slow
@pytest.mark.parametrize(
    ("include", "stored"),
    [
        ("module.xacro", "src/own/urdf/module.xacro"),
        ("$(find my_robot)/module.xacro", "src/own/module.xacro"),
        ("$(find my_robot)/parts/module.xacro", "src/own/urdf/parts/module.xacro"),
        ("$(find built)/module.xacro", "install/share/built/module.xacro"),
        ("$(find my_parts)/module.xacro", "src/vendor/parts/module.xacro"),
    ],
)
def test_includes_macros_and_arguments(include, stored, tmp_path, capfd, monkeypatch):
    write(tmp_path / "install/share/ament_index/resource_index/packages/built", "")
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path / "install"))
    path = write(tmp_path / "src/own/urdf/robot.urdf", f'<xacro:include filename="{include}"/>{USE}')
    write(tmp_path / stored, MACRO)
    for folder, name in (("own", "my_robot"), ("vendor/parts", "my_parts")):
        (tmp_path / "src" / folder).mkdir(parents=True, exist_ok=True)
        (tmp_path / "src" / folder / "package.xml").write_text(f"<package><name>{name}</name></package>")
    urdf = read_urdf(path)
    assert [(wheel.x, wheel.radius) for wheel in find_drive(urdf).wheels] == [(0.4, 0.08), (-0.4, 0.08)]
    assert "xacro:" not in urdf.text
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<link name="${nothing}"/>', "'nothing' is not defined"),
        ('<link name="$(arg prefix)"/>', "argument prefix; give the <xacro:arg> a default"),
        ('<xacro:include filename="$(find absent)/a.xacro"/>', "cannot find the package absent"),
        ('<xacro:include filename="absent.xacro"/>', "cannot open .*absent.xacro"),
        ('<xacro:include filename="robot.xacro"/>', "does not come to an end"),
        ('<xacro:macro name="m"><xacro:m/></xacro:macro><xacro:m/>', "does not come to an end"),
        (MACRO, "has no <link>; give the robot's top-level file"),
    ],
)
def test_a_broken_xacro_gives_one_line(body, message, tmp_path):
    with pytest.raises(InputError, match=f"^{tmp_path}/robot.xacro.*{message}.*$"):
        read_urdf(write(tmp_path / "robot.xacro", body))


def test_arguments_on_the_command_line(tmp_path):
    path = write(tmp_path / "robot.xacro", MACRO + USE)
    assert "x: -0.7\n" in cli("from-urdf", path, "--base-link", "base_link", "reach:=0.7").out
    assert "has no xacro argument raech; choose from reach" in refusal("from-urdf", path, "raech:=0.7")
    assert "reach=0.7 is no xacro argument; write NAME:=VALUE" in refusal("from-urdf", path, "reach=0.7")


def test_an_expansion_without_end_is_cut_off(tmp_path, monkeypatch):
    monkeypatch.setattr(expansion, "MAX_SECONDS", 0.5)
    twice = '<xacro:if value="${n > 0}">' + '<xacro:m n="${n - 1}"/>' * 2 + "</xacro:if>"
    path = write(tmp_path / "robot.xacro", f'<xacro:macro name="m" params="n">{twice}</xacro:macro><xacro:m n="60"/>')
    with pytest.raises(InputError, match="xacro did not finish in 0.5 s"):
        read_urdf(path)
