// The Path panel: the whole run from above, with its tasks and hesitations. A click goes to when the robot was there.

const map = { toPixel: null, scale: 1, background: null };
const TASK = "#17803d";

const LINE = 12; // px

/** Fits the paths between `top` and `bottom` pixels of text. */
function mapCamera(paths, width, height, top, bottom) {
  const [[left, right], [south, north]] = [0, 1].map((axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const path of paths) for (const value of path[axis]) [low, high] = [Math.min(low, value), Math.max(high, value)];
    return [low, high];
  });
  const scale = Math.max(1e-9, Math.min((width - 40) / Math.max(0.5, right - left), (height - top - bottom - 22) / Math.max(0.5, north - south)));
  const toPixel = (x, y) => [width / 2 + (x - (left + right) / 2) * scale, (height + top - bottom) / 2 - (y - (south + north) / 2) * scale];
  return { scale, toPixel };
}

/** The path's points that are a pixel or more apart. */
function visiblePoints([xs, ys], toPixel, scale) {
  const points = [toPixel(xs[0], ys[0])];
  for (let i = 1, last = 0; i < xs.length; i++) {
    if ((Math.abs(xs[i] - xs[last]) + Math.abs(ys[i] - ys[last])) * scale > 1.5) points.push(toPixel(xs[(last = i)], ys[i]));
  }
  return points;
}

/** A task's path, and its goal with a pointer of this many metres. */
function drawPath(pen, { path: [xs, ys], goal: [x, y, yaw] }, toPixel, pointer) {
  stroke(pen, xs.map((_, i) => toPixel(xs[i], ys[i])), TASK, 1.2, [5, 3]);
  stroke(pen, [toPixel(x, y), toPixel(x + pointer * Math.cos(yaw), y + pointer * Math.sin(yaw))], TASK, 2);
  dot(pen, toPixel(x, y), 4, "#fff", TASK);
}

function drawMarker(pen, [x, y], yaw, hollow) {
  const corner = (radius, angle) => [x + radius * Math.cos(yaw + angle), y - radius * Math.sin(yaw + angle)];
  stroke(pen, [corner(9, 0), corner(7, 2.5), corner(2, Math.PI), corner(7, -2.5), corner(9, 0)], hollow ? SOFT : "#fff", hollow ? 1.2 : 2.5);
  if (!hollow) Object.assign(pen, { fillStyle: INK }).fill();
}

const pixelAt = (run, row) => map.toPixel(run.pose[0][row], run.pose[1][row]);

painters.size.push((run) => {
  const { pen, width, height } = clearCanvas($("#map"));
  const odometry = [run.columns["odometry.x"], run.columns["odometry.y"]];
  const text = LINE * run.sources.length + 3;
  const walls = [0, 1].map((axis) => run.obstacles.walls.flatMap((wall) => [wall[axis], wall[axis + 2]]));
  const routes = [...run.tasks.map(([, task]) => task), ...run.route].map((task) => task.path);
  const { scale, toPixel } = mapCamera([run.pose, odometry, walls, ...routes], width, height, run.tasks.length ? text : 0, text);
  Object.assign(map, { toPixel, scale });
  pen.globalAlpha = 0.45;
  drawWalls(pen, run.obstacles.walls, toPixel, WALL, 1.5);
  for (const [, task] of run.tasks) if (task.outcome !== "replaced") drawPath(pen, task, toPixel, 12 / scale);
  for (const task of run.route) drawPath(pen, task, toPixel, 12 / scale); // what a mission did not get to
  pen.globalAlpha = 1;
  stroke(pen, visiblePoints(run.pose, toPixel, scale), "#8fb4e0", 2.5);
  if (run.hasTruth) stroke(pen, visiblePoints(odometry, toPixel, scale), SOFT, 0.8, [2, 3]);
  dot(pen, pixelAt(run, 0), 3.5, "#fff", SOFT);
  for (const one of run.transitions) if (one.trouble) dot(pen, pixelAt(run, run.rowAt(one.focus)), 4.5, ALARM);
  const step = roundStep(35 / scale);
  stroke(pen, [[8, height - 4], [8 + step * scale, height - 4]], SOFT, 2);
  label(pen, `${Number(step.toPrecision(1))} m`, [8, height - 11]);
  map.background = pen.getImageData(0, 0, pen.canvas.width, pen.canvas.height);
  setText($("#path-key"), run.hasTruth ? "solid: true · dotted, hollow: odometry" : "by odometry · red: hesitation");
});

painters.time.push((run, row) => {
  const { pen, width, height } = clearCanvas($("#map"));
  pen.putImageData(map.background, 0, 0);
  const [task, goal] = [run.taskAt(row), goalLines(run, row)];
  drawBoxes(pen, run, row, map.toPixel);
  if (task) drawPath(pen, task, map.toPixel, 12 / map.scale);
  goal.forEach((line, n) => label(pen, fitted(pen, line, width - 12), [8, 7 + LINE * n], TASK));
  const places = [...run.sources].reverse().map((source, n) => {
    const [x, y, yaw] = run.poseOf(source).map((column) => column[row]);
    const place = `${SOURCES[source]} (${fixed(x)}, ${fixed(y)}) m, ${fixed(degrees(yaw), 0)}°`;
    drawMarker(pen, map.toPixel(x, y), yaw, source !== run.sources[0]);
    label(pen, fitted(pen, place, width - 64), [width - 8, height - 8 - LINE * n], SOFT, "right");
    return place;
  });
  $("#map").setAttribute("aria-label", `The whole path. The robot is at: ${[...places.reverse(), ...goal].join(". ")}`);
});

$("#map").onclick = ({ offsetX, offsetY }) => {
  const run = view.run;
  const distance = (row) => Math.hypot(pixelAt(run, row)[0] - offsetX, pixelAt(run, row)[1] - offsetY);
  const here = run.transitions.filter((one) => one.trouble && distance(run.rowAt(one.focus)) < 9);
  // Where the robot hesitated more than once, each click goes on to the next time.
  if (here.length) return showTransition(here.find((one) => one.focus > view.time + 1e-3) ?? here[0]);
  let [nearest, least] = [0, Infinity];
  for (let row = 0; row < run.rows; row++) if (distance(row) < least) [nearest, least] = [row, distance(row)];
  setTime(run.t[nearest]);
};
