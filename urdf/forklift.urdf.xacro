<?xml version="1.0"?>
<!-- The 200 kg forklift that config/forklift.yaml describes.
     The joints go a little further and faster than that file asks: one that touches its limit can stick at it. -->
<robot name="forklift" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:property name="radius" value="0.11"/>
  <xacro:property name="tread_width" value="0.08"/>
  <xacro:property name="underside" value="0.25"/>
  <xacro:property name="lock" value="1.7"/>
  <xacro:property name="steering_rate" value="3.0"/>
  <xacro:property name="wheel_speed" value="2.1"/>
  <xacro:include filename="parts/wheeled_base.xacro"/>

  <xacro:part name="chassis" x="-0.5" z="0.4" length="1.1" width="0.6" height="0.3" mass="162"/>
  <xacro:part name="mast" x="0.1" z="0.85" length="0.08" width="0.5" height="1.5" mass="20" colour="orange"/>
  <xacro:part name="forks" x="0.54" z="0.12" length="0.8" width="0.45" height="0.04" mass="10" colour="orange"/>
  <xacro:steered_wheel name="drive" x="-0.9" y="0"/>
  <xacro:fixed_wheel name="left" x="0" y="0.35"/>
  <xacro:fixed_wheel name="right" x="0" y="-0.35"/>

  <xacro:hardware name="forklift" steered="drive"
                  driven="drive"/>
</robot>
