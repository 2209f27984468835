<?xml version="1.0"?>
<!-- The 100 kg field robot that config/four_wheel_steering.yaml describes.
     The joints go a little further and faster than that file asks: one that touches its limit can stick at it. -->
<robot name="four_wheel_steering" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:property name="radius" value="0.15"/>
  <xacro:property name="tread_width" value="0.09"/>
  <xacro:property name="underside" value="0.4"/>
  <xacro:property name="lock" value="1.09"/>
  <xacro:property name="steering_rate" value="3.0"/>
  <xacro:property name="wheel_speed" value="2.4"/>
  <xacro:include filename="parts/wheeled_base.xacro"/>

  <xacro:part name="chassis" x="0" z="0.48" length="1.2" width="0.9" height="0.16" mass="83"/>
  <xacro:part name="nose" x="0.5" z="0.57" length="0.15" width="0.4" height="0.02" mass="1" colour="orange"/>
  <xacro:steered_wheel name="front_left" x="0.5" y="0.4"/>
  <xacro:steered_wheel name="front_right" x="0.5" y="-0.4"/>
  <xacro:steered_wheel name="rear_left" x="-0.5" y="0.4"/>
  <xacro:steered_wheel name="rear_right" x="-0.5" y="-0.4"/>

  <xacro:hardware name="four_wheel_steering" steered="front_left front_right rear_left rear_right"
                  driven="front_left front_right rear_left rear_right"/>
</robot>
