<?xml version="1.0"?>
<!-- The 40 kg six-wheel rover, with a rigid frame, that config/rover.yaml describes.
     The joints go a little further and faster than that file asks: one that touches its limit can stick at it. -->
<robot name="rover" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:property name="radius" value="0.08"/>
  <xacro:property name="tread_width" value="0.06"/>
  <xacro:property name="underside" value="0.19"/>
  <xacro:property name="lock" value="1.7"/>
  <xacro:property name="steering_rate" value="3.5"/>
  <xacro:property name="wheel_speed" value="1.3"/>
  <xacro:include filename="parts/wheeled_base.xacro"/>

  <xacro:part name="chassis" x="0" z="0.25" length="0.8" width="0.55" height="0.12" mass="19"/>
  <xacro:part name="nose" x="0.33" z="0.32" length="0.1" width="0.3" height="0.02" mass="1" colour="orange"/>
  <xacro:steered_wheel name="front_left" x="0.35" y="0.25"/>
  <xacro:steered_wheel name="front_right" x="0.35" y="-0.25"/>
  <xacro:steered_wheel name="rear_left" x="-0.35" y="0.25"/>
  <xacro:steered_wheel name="rear_right" x="-0.35" y="-0.25"/>
  <xacro:fixed_wheel name="middle_left" x="0" y="0.3"/>
  <xacro:fixed_wheel name="middle_right" x="0" y="-0.3"/>

  <xacro:hardware name="rover" steered="front_left front_right rear_left rear_right"
                  driven="front_left front_right middle_left middle_right rear_left rear_right"/>
</robot>
