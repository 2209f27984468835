# What to change in Nav2's nav2_params.yaml for a swerve base. Not a whole file: merge it into yours.
# The figures suit config/swerve.yaml. Keep each within your `body` limits, so that Nav2 plans what the robot can do.
# From Kilted on, Nav2 sends TwistStamped: give the executive use_stamped_vel: true.
amcl:
  ros__parameters:
    robot_model_type: nav2_amcl::OmniMotionModel

local_costmap:
  local_costmap:
    ros__parameters:
      robot_radius: 0.5  # m, to the corners
      inflation_layer: {inflation_radius: 0.8}

global_costmap:
  global_costmap:
    ros__parameters:
      robot_radius: 0.5  # m, to the corners
      inflation_layer: {inflation_radius: 0.8}

controller_server:
  ros__parameters:
    min_y_velocity_threshold: 0.001  # the stock 0.5 hides sideways motion from the controller
    FollowPath:
      plugin: nav2_mppi_controller::MPPIController
      motion_model: Omni
      vx_max: 0.9
      vx_min: -0.9
      vy_max: 0.7
      wz_max: 1.5
      ax_max: 0.9  # Humble has no acceleration limits here, and ignores these five
      ax_min: -0.9
      ay_max: 0.7
      ay_min: -0.7
      az_max: 2.5
      # MPPI has no critics of its own, and Humble's stock file lists those of another controller.
      # Add PreferForwardCritic if your sensors look only forward.
      critics: [ConstraintCritic, CostCritic, GoalCritic, GoalAngleCritic, PathAlignCritic, PathFollowCritic,
                PathAngleCritic]

velocity_smoother:
  ros__parameters:
    feedback: OPEN_LOOP  # odometry stays at zero while the modules align
    velocity_timeout: 0.4  # s, below command_timeout: it repeats a dead planner's last command for this long
    scale_velocities: true  # limiting each axis alone would change the direction, and so the steering
    deadband_velocity: [0.0, 0.0, 0.0]  # likewise
    max_velocity: [0.9, 0.7, 1.5]  # the stock y entries are 0, which forbids sideways motion
    min_velocity: [-0.9, -0.7, -1.5]
    max_accel: [2.5, 2.5, 5.0]  # above the executive's own, so that there are not two ramps in a row
    max_decel: [-2.5, -2.5, -5.0]
