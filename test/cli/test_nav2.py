"""`swerve-executive nav2`, and the files for Nav2 that ship with the package."""

import json
import math
from xml.etree import ElementTree

import pytest
import yaml
from support.cli import cli

from swerve_executive.cli.nav2_parameters import nav2_parameters
from swerve_executive.files.bundled import bundled
from swerve_executive.files.config import find_config, load_config

SHIPPED = bundled("config") / "ros"
STOCK = """
controller_server:
  ros__parameters:
    controller_frequency: 20.0
    FollowPath: {vx_max: 0.5, batch_size: 2000}
planner_server: {ros__parameters: {planner_plugins: [GridBased]}}
"""


def controller(parameters):
    return parameters["controller_server"]["ros__parameters"]["FollowPath"]


def test_the_shipped_parameters_are_the_commands_and_a_merge_keeps_the_rest(tmp_path):
    (tmp_path / "nav2_params.yaml").write_text(STOCK)
    result = cli("nav2", "swerve", "--merge", tmp_path / "nav2_params.yaml")
    whole = yaml.safe_load(result.out)
    assert result.status == 0 and "&id" not in result.out
    assert whole.pop("planner_server") and controller(whole).pop("batch_size") == 2000
    assert whole["controller_server"]["ros__parameters"].pop("controller_frequency") == 20.0
    assert whole == yaml.safe_load((SHIPPED / "nav2.yaml").read_text())


def test_the_controller_sees_as_far_as_it_predicts_and_has_its_motion_models_plugin():
    parameters = yaml.safe_load((SHIPPED / "nav2.yaml").read_text())
    mppi, costmap = controller(parameters), parameters["local_costmap"]["local_costmap"]["ros__parameters"]
    horizon = math.hypot(mppi["vx_max"], mppi["vy_max"]) * mppi["time_steps"] * mppi["model_dt"]
    assert horizon <= mppi["prune_distance"] < costmap["width"] / 2
    assert costmap["voxel_layer"]["scan"]["obstacle_max_range"] > horizon
    assert mppi[mppi["motion_model"]] == {"plugin": "mppi::OmniMotionModel"}


def test_a_forklift_gets_its_footprint_and_no_sideways_motion():
    corners = [[1.2, 0.5], [-0.6, 0.5], [-0.6, -0.5], [1.2, -0.5]]
    config = load_config(find_config("forklift")).with_parameters({"body.footprint": str(corners), "rate": 25.0})
    parameters = nav2_parameters(config)
    assert controller(parameters)["motion_model"] != "Omni" and controller(parameters)["vy_max"] == 0.0
    assert 0 < controller(parameters)["vx_max"] <= config.body.max_linear_speed
    costmap = parameters["global_costmap"]["global_costmap"]["ros__parameters"]
    assert sorted(json.loads(costmap["footprint"])) == sorted(corners)


@pytest.mark.parametrize("text", ["", "a: [", "/**: {ros__parameters: {}}"])
def test_a_file_that_is_not_nav2s_is_refused(tmp_path, text):
    (tmp_path / "other.yaml").write_text(text)
    result = cli("nav2", "swerve", "--merge", tmp_path / "other.yaml")
    assert (result.status, result.out) == (2, "") and "other.yaml" in result.err


def test_only_one_tree_sends_its_plans_to_the_node_and_it_gives_python_time_to_read_them():
    ours, theirs = (ElementTree.parse(SHIPPED / f"nav2_{way}.xml") for way in ("follow_path", "controller"))
    assert ours.find(".//FollowPath").get("server_name") == "swerve_executive/follow_path"
    assert int(ours.find(".//FollowPath").get("server_timeout")) >= 500
    assert theirs.find(".//FollowPath").get("server_name") is None


def test_nav2_reads_the_robots_own_lidar():
    lidar = {"body.footprint": "[[1, 0], [-1, 1], [-1, -1]]", "obstacles.sources": ["front/scan"], "rate": 25.0}
    parameters = nav2_parameters(load_config(find_config("swerve")).with_parameters(lidar))
    local, wide = (parameters[name][name]["ros__parameters"] for name in ("local_costmap", "global_costmap"))
    sources = local["voxel_layer"], wide["obstacle_layer"], parameters["collision_monitor"]["ros__parameters"]
    assert {source["scan"]["topic"] for source in sources} == {"/front/scan"}
    assert parameters["amcl"]["ros__parameters"]["scan_topic"] == "/front/scan"
