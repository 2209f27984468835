"""CSV files as loggers and spreadsheets save them."""

import math

import pytest
from support.cli import written

from swerve_executive.files import csv_table, csv_trace
from swerve_executive.model.errors import InputError
from swerve_executive.model.values import Twist

PLAIN = "t,vx,vy,wz\n0,0.5,0,0.001\n0.05,1,0,-0.25\n"
MEANT = [(0.0, Twist(0.5, 0, 0.001)), (0.05, Twist(1, 0, -0.25))]
GERMAN = PLAIN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    return lambda text: list(csv_trace.read_csv_commands(written(tmp_path / "drive.csv", text)))


SAME = {
    "plain": PLAIN,
    "byte order mark and CRLF": "\ufeff" + PLAIN.replace("\n", "\r\n"),
    "UTF-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "no last newline": PLAIN.rstrip(),
    "semicolons": PLAIN.replace(",", ";"),
    "decimal commas": GERMAN,
    "quoted decimal commas": 't,vx,vy,wz\n0,"0,5",0,"0,001"\n"0,05",1,0,"-0,25"\n',
    "Excel's hint": "sep=;\n" + GERMAN,
    "spaces": "t    vx  vy wz\n0    0.5 0  0.001\n0.05 1   0  -0.25 \n",
    "order and case": " WZ, Vx ,T,vY\n0.001,0.5,0,0\n-0.25,1,0.05,0\n",
    "a title": 'Run 7, "aisle\n,,,\n' + PLAIN,
    "empty rows and comments": PLAIN.replace("\n", "\n\n,,,\n# note\n"),
    "no vy": "t,vx,wz\n0,0.5,0.001\n0.05,1,-0.25\n",
    "other columns": ',t,vx,wz,x,y,yaw,note,\n0,0,0.5,0.001,1,2,3,"a,\nb",\n1,0.05,1,-0.25,1,2,3\n',
    "a row of units": "t,vx,wz\n[ms],m/s,-\n0,0.5,0.001\n50,1,-0.25\n",
    "numpy's header": "# " + PLAIN,
    "the header again": PLAIN + "t,vx,vy,wz\n",
    "since 1970": "t,vx,vy,wz\n1766000000.123456789,0.5,0,0.001\n1766000000.173456789,1,0,-0.25\n",
    "thousands": "t;vx;wz\n1.766.000.000,00;0,5;0,001\n1.766.000.000,05;1;-0,25\n",
    "dates": "time,vx,wz\n2025-12-31T23:59:59.98Z,0.5,0.001\n2026-01-01 01:00:00.03+01:00,1,-0.25\n",
    "units in the names": "# t_ms,vx_mps,wz_rad_s\n0,0.5,0.001\n50,1,-0.25\n",
    "microseconds": "t_µs,vx mm/s,wz_radps\n0,500,0.001\n50000,1000,-0.25\n",
    "a split stamp": "sec,nsec,vx,wz\n1766000000,980000000,0.5,0.001\n1766000001,30000000,1,-0.25\n",
    "a split stamp, as ROS 2 names it": "header.stamp.sec,header.stamp.nanosec,vx,wz\n7,0,.5,1e-3\n7,5e7,1,-.25\n",
    "t beside a split stamp": "t,sec,nsec,vx,vx_mps,wz\n0,9,7,0.5,3,0.001\n0.05,9,8,1,3,-0.25\n",
    "PlotJuggler": "__time,/cmd_vel/linear/x,/cmd_vel/angular/z\n1700000000,0.5,0.001\n1700000000.05,1,-0.25\n",
    "rostopic": "%Time,Field.twist.linear.x,field.twist.angular.z\n7000000000,0.5,0.001\n7050000000,1,-0.25\n",
    "MATLAB's comment": "%time" + PLAIN[1:],
    "exponents": "t,vx,vy,wz\n0,+.5,0.,1e-3\n5E-2,1,-0,−0.25\n",
    "units": "Time (ns),linear.x [m/s],angular.z (rad/s)\n1766000000000000000,0.5,0.001\n1766000000050000000,1,-0.25\n",
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_messages(read, form):
    assert read(SAME[form]) == MEANT


@pytest.mark.parametrize(
    ("header", "said"),
    [
        ("sec,nsec,vx,wz", []),
        ("t,vx,quer,wz", ["these columns are ignored: 'quer'; with no column vy, vy counts as 0"]),
        ("x,y,yaw,tempo", ["these columns are ignored: 'tempo'; with no column max_speed, the file sets no speed"]),
    ],
)
def test_a_column_that_is_not_read_is_named(header, said, tmp_path, caplog):
    csv_trace.read_csv_commands(written(tmp_path / "a.csv", f"{header}\n0,0,1,0\n"))
    assert [message.partition("line 1: ")[2] for message in caplog.messages] == said


def test_units_are_converted(read):
    assert read("t (ms),vx (mm/s),wz (deg/s)\n0,0,0\n20,500,180\n")[1] == (0.02, Twist(0.5, 0, math.pi))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header"),
        ("0,1,0,0\n", "no header .* t,vx,vy,wz"),
        ("t,vx,vy,wz\n", "there are no rows"),
        ("title\nt,vx,vy,vz\n0,0,0,0\n", "line 2 .* has no column wz"),
        ("t,vx,vyy,wz\n0,0,0,0\n", "line 1: there is no column vy, but there is 'vyy'"),
        ("t,vx,vy_mph,wz\n0,0,0,0\n", "line 1: there is no column vy, but there is 'vy_mph'"),
        ("t,vx,v_lateral,wz\n0,0,1,0\n", "line 1: there is no column vy, but there is 'v_lateral'"),
        ("__time,/a/linear/x,/b/linear/x,/a/angular/z\n", "columns 2 and 3 are both vx"),
        ("sec,nsec,vx,wz\n0,,0,0\n", "line 2: nsec is ''"),
        ("t,vx,vy,wz,VX\n", "line 1: columns 2 and 5 are both vx"),
        ("t,vx (mph),vy,wz\n", r"line 1: the unit of 'vx \(mph\)' is unknown"),
        (PLAIN + "0,1,0,5,0,0\n", "line 4: this row has 6 cells.*decimal commas"),
        (PLAIN + "0.1,,0,0\n", "line 4: vx is missing"),
        (PLAIN + "#N/A,1,0,0\n", "line 4: t is '#N/A'"),
        (PLAIN + "#DIV/0!,1,0,0\n", "line 4: t is '#DIV/0!'"),
        (PLAIN + "0.1,1\n", "line 4: vy is missing"),
        (PLAIN + "\n0.1,nan,0,0\n", "line 5: vx is 'nan'; give a finite number"),
        (PLAIN + "0.1,1e999,0,0\n", "line 4: vx is '1e999', beyond any robot"),
        (PLAIN + "0.1,1_0,0,0\n", "line 4: vx is '1_0'"),
        (PLAIN + "0.01,0,0,0\n", "line 4: the time goes back by 0.04 s"),
        (PLAIN + "1766000000,0,0,0\n", "line 4: .* the limit is 24 hours"),
        ("t,vx,wz\n1766000000000,0,0\n", r"line 2: .* put its unit in the header"),
        ("t,vx,wz\n2025-02-30 10:00:00,0,0\n", "line 2: t is '2025-02-30"),
        (GERMAN + "1.234;0;0;0\n", "line 4: 1.234 has a point and 0,5 a comma"),
        pytest.param(PLAIN + '0.1,"' + "0\n" * 100_000, "check the quotes", id="an open quote"),
        ('t,vx,wz,note\n0,1,0,"open\n0.1,0,0,\n', "line 3: .*check the quotes"),
    ],
)
def test_what_is_unclear_is_refused_with_its_line(read, text, message):
    with pytest.raises(InputError, match=f"drive.csv: .*{message}"):
        read(text)


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(csv_table.MAX_BYTES + 1)
    with pytest.raises(InputError, match="larger than 200 MB"):
        csv_trace.read_csv_commands(tmp_path / "huge.csv")


@pytest.mark.parametrize("delimiter", ",;\t")
def test_another_loggers_columns_are_named_beside_those_that_are_wanted(tmp_path, delimiter):
    text = "A log of run 7\nsec,nsec,v_cmd,w_cmd\n1,0,0.5,0\n".replace(",", delimiter)
    with pytest.raises(InputError) as refused:
        csv_trace.read_csv_commands(written(tmp_path / "log.csv", text))
    assert str(refused.value).endswith(
        "log.csv: line 2 (sec, nsec, v_cmd, w_cmd) has no column vx or wz, nor x or y; "
        "name the columns t,vx,vy,wz or x,y,yaw"
    )
