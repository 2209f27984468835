<?xml version="1.0"?>
<!-- The 50 kg car that config/car.yaml describes.
     The joints go a little further and faster than that file asks: one that touches its limit can stick at it. -->
<robot name="car" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:property name="radius" value="0.12"/>
  <xacro:property name="tread_width" value="0.07"/>
  <xacro:property name="underside" value="0.26"/>
  <xacro:property name="lock" value="0.65"/>
  <xacro:property name="steering_rate" value="2.2"/>
  <xacro:property name="wheel_speed" value="3.1"/>
  <xacro:include filename="parts/wheeled_base.xacro"/>

  <xacro:part name="chassis" x="0.3" z="0.32" length="0.95" width="0.55" height="0.12" mass="37"/>
  <xacro:part name="nose" x="0.7" z="0.39" length="0.1" width="0.3" height="0.02" mass="1" colour="orange"/>
  <xacro:steered_wheel name="front_left" x="0.65" y="0.25"/>
  <xacro:steered_wheel name="front_right" x="0.65" y="-0.25"/>
  <xacro:fixed_wheel name="rear_left" x="0" y="0.25"/>
  <xacro:fixed_wheel name="rear_right" x="0" y="-0.25"/>

  <xacro:hardware name="car" steered="front_left front_right"
                  driven="rear_left rear_right"/>
</robot>
