<!--
  A Nav2 behaviour tree, for Jazzy or Kilted, which sends each plan to the executive in place of Nav2's controller.

  The executive's error code says whether to try again: it does for a blocked path, and not after an emergency stop.
  The robot moves away from what blocks it, so that it has room to turn. That move may end for want of room (714 and
  723). If it ends in any other way, such as after an emergency stop, the tree fails.
  Nav2's usual server_timeout of 20 ms is too short for Python to read a long path.
-->
<root BTCPP_format="4" main_tree_to_execute="Navigate">
  <BehaviorTree ID="Navigate">
    <RecoveryNode name="navigate, and recover" number_of_retries="6">
      <PipelineSequence name="plan each second, and drive">
        <Script code="follow_path_error_code := 0; move_error_code := 0"/>
        <RateController hz="1.0">
          <ComputePathToPose goal="{goal}" path="{path}" planner_id="GridBased"
                             error_code_id="{compute_path_error_code}"/>
        </RateController>
        <FollowPath path="{path}" server_name="swerve_executive/follow_path" server_timeout="1000"
                    error_code_id="{follow_path_error_code}"/>
      </PipelineSequence>
      <Sequence name="recover">
        <Fallback name="is it worth another try?">
          <WouldAControllerRecoveryHelp error_code="{follow_path_error_code}"/>
          <WouldAPlannerRecoveryHelp error_code="{compute_path_error_code}"/>
        </Fallback>
        <ReactiveFallback name="until a new goal comes">
          <GoalUpdated/>
          <Sequence name="make room, and wait">
            <Fallback name="get away from what blocks the path">
              <Inverter>
                <WouldAControllerRecoveryHelp error_code="{follow_path_error_code}"/>
              </Inverter>
              <Sequence name="move, as far as there is room">
                <RoundRobin name="back for a blocked front, forward for a blocked tail">
                  <ForceSuccess>
                    <BackUp backup_dist="0.5" backup_speed="0.25" error_code_id="{move_error_code}"/>
                  </ForceSuccess>
                  <ForceSuccess>
                    <DriveOnHeading dist_to_travel="1.0" speed="0.25" error_code_id="{move_error_code}"/>
                  </ForceSuccess>
                </RoundRobin>
                <ScriptCondition code="move_error_code == 0 || move_error_code == 714 || move_error_code == 723"/>
              </Sequence>
            </Fallback>
            <RoundRobin name="the next remedy">
              <Wait wait_duration="1.0"/>
              <Sequence name="forget old obstacles">
                <ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap"/>
                <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap"/>
                <Wait wait_duration="5.0"/>
              </Sequence>
            </RoundRobin>
          </Sequence>
        </ReactiveFallback>
      </Sequence>
    </RecoveryNode>
  </BehaviorTree>
</root>
