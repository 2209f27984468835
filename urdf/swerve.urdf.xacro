<?xml version="1.0"?>
<!-- The 60 kg indoor carrier that config/swerve.yaml describes. base_link is on the floor, under its middle. -->
<robot name="swerve" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <!-- true: Gazebo plays the hardware. false: the ros2_control plugin `hardware_plugin` does. -->
  <xacro:arg name="use_sim" default="false"/>
  <xacro:arg name="hardware_plugin" default="mock_components/GenericSystem"/>
  <!-- The path of the controller manager's parameter file; use_sim needs it. -->
  <xacro:arg name="controllers_file" default=""/>
  <!-- As the executive's parameter of this name: position or velocity. -->
  <xacro:arg name="steering_interface" default="position"/>
  <!-- The executive's steering.min_angle and .max_angle, in rad, for modules that cannot steer without end. -->
  <xacro:arg name="min_angle" default="none"/>
  <xacro:arg name="max_angle" default="none"/>
  <!-- false for a world that loads Gazebo's Sensors system itself, or a computer that cannot render. -->
  <xacro:arg name="render_sensors" default="true"/>
  <!-- The SocketCAN interface, where hardware_plugin is ODrive's. -->
  <xacro:arg name="can" default="can0"/>

  <xacro:property name="plugin" value="$(arg hardware_plugin)"/>
  <xacro:property name="odrive" value="${plugin == 'odrive_ros2_control_plugin/ODriveHardwareInterface'}"/>
  <xacro:property name="min_angle" value="$(arg min_angle)"/>
  <xacro:property name="max_angle" value="$(arg max_angle)"/>
  <!-- rad of spare travel. Kilted's ros2_control ends a controller whose joint is half a degree past its limit. -->
  <xacro:property name="end_stop_margin" value="0.05"/>
  <xacro:property name="radius" value="0.075"/>
  <xacro:property name="tread_width" value="0.05"/>
  <xacro:property name="underside" value="0.18"/>

  <material name="blue"><color rgba="0.16 0.42 0.72 1"/></material>
  <material name="orange"><color rgba="0.95 0.55 0.15 1"/></material>
  <material name="black"><color rgba="0.12 0.12 0.12 1"/></material>

  <xacro:macro name="box" params="x y z height colour">
    <visual>
      <origin xyz="0 0 ${height}"/>
      <geometry><box size="${x} ${y} ${z}"/></geometry>
      <material name="${colour}"/>
    </visual>
  </xacro:macro>

  <xacro:macro name="box_inertia" params="x y z height mass">
    <inertial>
      <origin xyz="0 0 ${height}"/>
      <mass value="${mass}"/>
      <inertia ixx="${mass * (y*y + z*z) / 12}" iyy="${mass * (x*x + z*z) / 12}" izz="${mass * (x*x + y*y) / 12}"
               ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <link name="base_link"/>
  <!-- Nav2 asks for both frames. This one is the child, because the odometry gives base_link its parent. -->
  <link name="base_footprint"/>
  <joint name="base_footprint_joint" type="fixed">
    <parent link="base_link"/>
    <child link="base_footprint"/>
  </joint>

  <joint name="chassis_joint" type="fixed">
    <parent link="base_link"/>
    <child link="chassis"/>
    <origin xyz="0 0 ${underside + 0.06}"/>
  </joint>
  <link name="chassis">
    <xacro:box x="0.8" y="0.6" z="0.12" height="0" colour="blue"/>
    <visual>  <!-- marks the front -->
      <origin xyz="0.33 0 0.06"/>
      <geometry><box size="0.1 0.3 0.01"/></geometry>
      <material name="orange"/>
    </visual>
    <collision><geometry><box size="0.8 0.6 0.12"/></geometry></collision>
    <xacro:box_inertia x="0.8" y="0.6" z="0.12" height="0" mass="46"/>
  </link>

  <joint name="lidar_joint" type="fixed">
    <parent link="chassis"/>
    <child link="base_scan"/>
    <origin xyz="0 0 0.11"/>
  </joint>
  <link name="base_scan">
    <xacro:box x="0.07" y="0.07" z="0.04" height="-0.03" colour="black"/>
  </link>

  <!-- The motors are faster than config/swerve.yaml asks: in Gazebo, a joint that touches its limit can stick at it. -->
  <xacro:macro name="module" params="name x y">
    <joint name="${name}_steering" type="${'continuous' if min_angle == 'none' else 'revolute'}">
      <parent link="base_link"/>
      <child link="${name}_fork"/>
      <origin xyz="${x} ${y} ${underside}"/>
      <axis xyz="0 0 1"/>
      <xacro:if value="${min_angle == 'none'}">
        <limit effort="40" velocity="7.0"/>
      </xacro:if>
      <xacro:unless value="${min_angle == 'none'}">
        <limit effort="40" velocity="7.0" lower="${min_angle - end_stop_margin}" upper="${max_angle + end_stop_margin}"/>
      </xacro:unless>
    </joint>
    <link name="${name}_fork">
      <xacro:box x="0.06" y="0.08" z="0.12" height="-0.06" colour="orange"/>
      <xacro:box_inertia x="0.06" y="0.08" z="0.12" height="-0.06" mass="2"/>
    </link>

    <joint name="${name}_wheel" type="continuous">
      <parent link="${name}_fork"/>
      <child link="${name}_tyre"/>
      <origin xyz="0 0 ${radius - underside}"/>
      <axis xyz="0 1 0"/>
      <limit effort="20" velocity="${2.1 / radius}"/>
    </joint>
    <link name="${name}_tyre">
      <visual>
        <origin rpy="${pi / 2} 0 0"/>
        <geometry><cylinder radius="${radius}" length="${tread_width}"/></geometry>
        <material name="black"/>
      </visual>
      <!-- A sphere touches at one point. A cylinder touches at its rims, which drag in every turn. -->
      <collision><geometry><sphere radius="${radius}"/></geometry></collision>
      <inertial>
        <mass value="1.5"/>
        <inertia ixx="0.0024" iyy="0.0042" izz="0.0024" ixy="0" ixz="0" iyz="0"/>
      </inertial>
    </link>
  </xacro:macro>

  <xacro:module name="front_left" x="0.3" y="0.22"/>
  <xacro:module name="front_right" x="0.3" y="-0.22"/>
  <xacro:module name="rear_left" x="-0.3" y="0.22"/>
  <xacro:module name="rear_right" x="-0.3" y="-0.22"/>

  <xacro:macro name="interfaces" params="joint command node_id">
    <joint name="${joint}">
      <xacro:if value="${odrive}"><param name="node_id">${node_id}</param></xacro:if>
      <command_interface name="${command}"/>
      <state_interface name="position"><param name="initial_value">0.0</param></state_interface>
      <state_interface name="velocity"><param name="initial_value">0.0</param></state_interface>
    </joint>
  </xacro:macro>

  <xacro:macro name="motors" params="name first_node_id">
    <xacro:interfaces joint="${name}_steering" command="$(arg steering_interface)" node_id="${first_node_id}"/>
    <xacro:interfaces joint="${name}_wheel" command="velocity" node_id="${first_node_id + 1}"/>
  </xacro:macro>

  <ros2_control name="swerve" type="system">
    <hardware>
      <xacro:if value="$(arg use_sim)">
        <plugin>gz_ros2_control/GazeboSimSystem</plugin>
      </xacro:if>
      <xacro:unless value="$(arg use_sim)">
        <plugin>$(arg hardware_plugin)</plugin>
        <xacro:if value="${odrive}"><param name="can">$(arg can)</param></xacro:if>
        <!-- Without this, mock_components leaves the wheels' positions at 0. -->
        <param name="calculate_dynamics">true</param>
      </xacro:unless>
    </hardware>
    <xacro:motors name="front_left" first_node_id="0"/>
    <xacro:motors name="front_right" first_node_id="2"/>
    <xacro:motors name="rear_left" first_node_id="4"/>
    <xacro:motors name="rear_right" first_node_id="6"/>
  </ros2_control>

  <xacro:if value="$(arg use_sim)">
    <gazebo>
      <plugin filename="gz_ros2_control-system" name="gz_ros2_control::GazeboSimROS2ControlPlugin">
        <parameters>$(arg controllers_file)</parameters>
        <!-- The share of the error that a position servo closes in a period. The default, 0.1, lags by 0.1 s. -->
        <position_proportional_gain>0.5</position_proportional_gain>
      </plugin>
      <xacro:if value="$(arg render_sensors)">
        <plugin filename="gz-sim-sensors-system" name="gz::sim::systems::Sensors">
          <render_engine>ogre2</render_engine>
        </plugin>
      </xacro:if>
    </gazebo>
    <gazebo reference="base_scan">
      <sensor name="lidar" type="gpu_lidar">
        <topic>scan</topic>
        <gz_frame_id>base_scan</gz_frame_id>
        <update_rate>10</update_rate>
        <lidar>
          <scan>
            <horizontal><samples>360</samples><min_angle>${-pi}</min_angle><max_angle>${radians(179)}</max_angle></horizontal>
          </scan>
          <range><min>0.1</min><max>12.0</max></range>
        </lidar>
      </sensor>
    </gazebo>
  </xacro:if>
</robot>
