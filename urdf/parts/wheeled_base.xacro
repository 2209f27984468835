<?xml version="1.0"?>
<!-- The parts of the bundled robots that mix fixed and steered wheels. base_link is on the floor.
     A robot sets the properties radius, tread_width, underside, lock, steering_rate and wheel_speed first. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <!-- true: Gazebo plays the hardware. false: the ros2_control plugin `hardware_plugin` does. -->
  <xacro:arg name="use_sim" default="false"/>
  <xacro:arg name="hardware_plugin" default="mock_components/GenericSystem"/>
  <!-- The path of the controller manager's parameter file; use_sim needs it. -->
  <xacro:arg name="controllers_file" default=""/>

  <material name="blue"><color rgba="0.16 0.42 0.72 1"/></material>
  <material name="orange"><color rgba="0.95 0.55 0.15 1"/></material>
  <material name="black"><color rgba="0.12 0.12 0.12 1"/></material>

  <link name="base_link"/>

  <xacro:macro name="solid" params="length width height mass colour z:=0">
    <visual>
      <origin xyz="0 0 ${z}"/>
      <geometry><box size="${length} ${width} ${height}"/></geometry>
      <material name="${colour}"/>
    </visual>
    <inertial>
      <origin xyz="0 0 ${z}"/>
      <mass value="${mass}"/>
      <inertia ixx="${mass * (width**2 + height**2) / 12}" iyy="${mass * (length**2 + height**2) / 12}"
               izz="${mass * (length**2 + width**2) / 12}" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <!-- A box that is fixed to the base; x and z are its middle's. -->
  <xacro:macro name="part" params="name x z length width height mass colour:=blue">
    <joint name="${name}_joint" type="fixed">
      <parent link="base_link"/>
      <child link="${name}"/>
      <origin xyz="${x} 0 ${z}"/>
    </joint>
    <link name="${name}">
      <xacro:solid length="${length}" width="${width}" height="${height}" mass="${mass}" colour="${colour}"/>
      <collision><geometry><box size="${length} ${width} ${height}"/></geometry></collision>
    </link>
  </xacro:macro>

  <xacro:macro name="wheel" params="name parent x y z mass:=2">
    <joint name="${name}_wheel" type="continuous">
      <parent link="${parent}"/>
      <child link="${name}_tyre"/>
      <origin xyz="${x} ${y} ${z}"/>
      <axis xyz="0 1 0"/>
      <limit effort="${1000 * radius}" velocity="${wheel_speed / radius}"/>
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
        <mass value="${mass}"/>
        <inertia ixx="${mass * radius**2 / 3}" iyy="${mass * radius**2 / 2}" izz="${mass * radius**2 / 3}"
                 ixy="0" ixz="0" iyz="0"/>
      </inertial>
    </link>
  </xacro:macro>

  <xacro:macro name="fixed_wheel" params="name x y">
    <xacro:wheel name="${name}" parent="base_link" x="${x}" y="${y}" z="${radius}"/>
  </xacro:macro>

  <xacro:macro name="steered_wheel" params="name x y">
    <joint name="${name}_steering" type="revolute">
      <parent link="base_link"/>
      <child link="${name}_fork"/>
      <origin xyz="${x} ${y} ${underside}"/>
      <axis xyz="0 0 1"/>
      <limit effort="150" velocity="${steering_rate}" lower="${-lock}" upper="${lock}"/>
    </joint>
    <link name="${name}_fork">
      <xacro:solid length="0.06" width="${tread_width + 0.03}" height="${underside - radius}" mass="2" colour="orange"
                   z="${(radius - underside) / 2}"/>
    </link>
    <xacro:wheel name="${name}" parent="${name}_fork" x="0" y="0" z="${radius - underside}"/>
  </xacro:macro>

  <xacro:macro name="motors" params="modules joint command">
    <xacro:if value="${len(modules) > 0}">
      <joint name="${modules[0]}_${joint}">
        <command_interface name="${command}"/>
        <state_interface name="position"><param name="initial_value">0.0</param></state_interface>
        <state_interface name="velocity"><param name="initial_value">0.0</param></state_interface>
      </joint>
      <xacro:motors modules="${modules[1:]}" joint="${joint}" command="${command}"/>
    </xacro:if>
  </xacro:macro>

  <!-- steered and driven are modules' names. A wheel that is not driven rolls freely. -->
  <xacro:macro name="hardware" params="name steered driven">
    <ros2_control name="${name}" type="system">
      <hardware>
        <xacro:if value="$(arg use_sim)">
          <plugin>gz_ros2_control/GazeboSimSystem</plugin>
        </xacro:if>
        <xacro:unless value="$(arg use_sim)">
          <plugin>$(arg hardware_plugin)</plugin>
          <!-- Without this, mock_components leaves the wheels' positions at 0. -->
          <param name="calculate_dynamics">true</param>
        </xacro:unless>
      </hardware>
      <xacro:motors modules="${steered.split()}" joint="steering" command="position"/>
      <xacro:motors modules="${driven.split()}" joint="wheel" command="velocity"/>
    </ros2_control>
    <xacro:if value="$(arg use_sim)">
      <gazebo>
        <plugin filename="gz_ros2_control-system" name="gz_ros2_control::GazeboSimROS2ControlPlugin">
          <parameters>$(arg controllers_file)</parameters>
          <!-- The share of the error that a position servo closes in a period. The default, 0.1, lags by 0.1 s. -->
          <position_proportional_gain>0.5</position_proportional_gain>
        </plugin>
      </gazebo>
    </xacro:if>
  </xacro:macro>
</robot>
