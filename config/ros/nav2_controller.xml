<!--
  A Nav2 behaviour tree, for Jazzy or Kilted, in which Nav2's controller drives the robot through cmd_vel.

  It tries again when the controller finds no way (104 and 106). It does not when the robot fails to make progress
  (105), because an emergency stop looks like that, and another try would restart the robot after the reset.
  A script tests those codes, because AreErrorCodesPresent cannot be loaded in Jazzy's early releases.
-->
<root BTCPP_format="4" main_tree_to_execute="Navigate">
  <BehaviorTree ID="Navigate">
    <RecoveryNode name="navigate, and recover" number_of_retries="6">
      <PipelineSequence name="plan each second, and drive">
        <Script code="follow_path_error_code := 0"/>
        <RateController hz="1.0">
          <ComputePathToPose goal="{goal}" path="{path}" planner_id="GridBased"
                             error_code_id="{compute_path_error_code}"/>
        </RateController>
        <FollowPath path="{path}" controller_id="FollowPath" error_code_id="{follow_path_error_code}"/>
      </PipelineSequence>
      <Sequence name="recover">
        <Fallback name="is it worth another try?">
          <ScriptCondition code="follow_path_error_code == 104 || follow_path_error_code == 106"/>
          <WouldAPlannerRecoveryHelp error_code="{compute_path_error_code}"/>
        </Fallback>
        <ReactiveFallback name="until a new goal comes">
          <GoalUpdated/>
          <RoundRobin name="the next remedy">
            <Sequence name="clear both costmaps">
              <ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap"/>
              <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap"/>
            </Sequence>
            <Wait wait_duration="5.0"/>
          </RoundRobin>
        </ReactiveFallback>
      </Sequence>
    </RecoveryNode>
  </BehaviorTree>
</root>
