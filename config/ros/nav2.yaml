# Written by `swerve-executive nav2`. docs/ros_nav2_controller.md gives the reason for each setting.
# These are only the changes to Nav2's nav2_params.yaml. With --merge, the command prints the whole file.
amcl:
  ros__parameters: {base_frame_id: base_link, robot_model_type: 'nav2_amcl::OmniMotionModel'}
bt_navigator:
  ros__parameters: {robot_base_frame: base_link}
controller_server:
  ros__parameters:
    enable_stamped_cmd_vel: false
    min_y_velocity_threshold: 0.001
    progress_checker: {plugin: 'nav2_controller::PoseProgressChecker'}
    PathHandler: {prune_distance: 3.4}
    FollowPath:
      plugin: nav2_mppi_controller::MPPIController
      motion_model: Omni
      Omni: {plugin: 'mppi::OmniMotionModel'}
      vx_max: 0.96
      vy_max: 0.72
      wz_max: 2.0
      ax_max: 2.52
      ay_max: 1.89
      az_max: 6.81
      vx_min: -0.96
      ax_min: -2.52
      ay_min: -1.89
      vx_std: 0.38
      vy_std: 0.29
      time_steps: 56
      model_dt: 0.05
      prune_distance: 3.4
      critics: [ConstraintCritic, CostCritic, GoalCritic, GoalAngleCritic, PathAlignCritic, PathFollowCritic, PathAngleCritic]
      CostCritic: {consider_footprint: false}
velocity_smoother:
  ros__parameters:
    enable_stamped_cmd_vel: false
    feedback: OPEN_LOOP
    velocity_timeout: 0.4
    scale_velocities: true
    deadband_velocity: [0.0, 0.0, 0.0]
    max_velocity: [0.96, 0.72, 2.0]
    min_velocity: [-0.96, -0.72, -2.0]
    max_accel: [2.52, 1.89, 6.81]
    max_decel: [-2.52, -1.89, -6.81]
behavior_server:
  ros__parameters: {enable_stamped_cmd_vel: false, robot_base_frame: base_link}
collision_monitor:
  ros__parameters: {enable_stamped_cmd_vel: false, base_frame_id: base_link}
docking_server:
  ros__parameters: {enable_stamped_cmd_vel: false, base_frame: base_link}
local_costmap:
  local_costmap:
    ros__parameters:
      robot_base_frame: base_link
      footprint: '[]'
      robot_radius: 0.5
      inflation_layer: {inflation_radius: 0.8}
      width: 8
      height: 8
      voxel_layer:
        scan: {obstacle_max_range: 3.9, raytrace_max_range: 4.5}
global_costmap:
  global_costmap:
    ros__parameters:
      robot_base_frame: base_link
      footprint: '[]'
      robot_radius: 0.5
      inflation_layer: {inflation_radius: 0.8}
      obstacle_layer:
        scan: {obstacle_max_range: 3.9, raytrace_max_range: 4.5}
