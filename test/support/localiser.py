"""Stand-ins for the nodes that publish on /tf, for a `LocalRobot`."""

from geometry_msgs.msg import PoseStamped, Quaternion, TransformStamped
from tf2_msgs.msg import TFMessage

from swerve_executive.executive.tasks.pose_filter import Transform
from swerve_executive.model.attitude import quaternion
from swerve_executive.ros.common.process import stamp_of


def pose(x, y=0.0, yaw=0.0, frame=""):
    message = PoseStamped()
    message.header.frame_id, message.pose.position.x, message.pose.position.y = frame, float(x), float(y)
    message.pose.orientation = Quaternion(**dict(zip("xyzw", quaternion(0.0, 0.0, yaw))))
    return message


def link(parent, child, transform, stamp):
    message = TransformStamped(header=pose(0, frame=parent).header, child_frame_id=child)
    message.header.stamp = stamp_of(stamp)
    message.transform.translation.x, message.transform.translation.y = transform.position.real, transform.position.imag
    message.transform.rotation = pose(0, 0, transform.yaw).pose.orientation
    return TFMessage(transforms=[message])


def publish_on_tf(local, make, period=0.1):
    """Publish what `make` returns, unless that is None, with this period from now on."""
    local.shell._loop.goals.transforms.chain("map", "odom")  # the node subscribes, so discovery takes no simulated time
    publisher, ticks = local.publisher(TFMessage, "/tf", "localiser"), max(round(period * local.config.rate), 1)

    def step():
        if round(local.t * local.config.rate) % ticks == 0 and (message := make()) is not None:
            publisher.publish(message)

    local.each_tick = step


class Localiser:
    """Publishes the true transform from `map` to `odom`, dated a second ahead as AMCL does."""

    def __init__(self, local):
        self._local, self.shift, self.silent = local, 0j, False
        self._truth = Transform.of(local.plant.pose)
        edit = local.edit

        def note_truth(message):
            self._truth = Transform.of(local.plant.pose)
            return edit(message)

        local.edit = note_truth
        publish_on_tf(local, self._message)

    def _message(self):
        origin = self._truth.apply(Transform.of(self._local.output.odometry.pose).inverse)
        origin = origin._replace(position=origin.position + self.shift)
        return None if self.silent else link("map", "odom", origin, self._local.t + 1.0)
