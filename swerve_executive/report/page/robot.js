// The top view of the robot, at its true pose if that is known. The view follows it: x of the odometry frame is to the right, and y up.

const TRAIL = 8; // s of path, behind and ahead
const STILL = 0.003; // m/s: slower than this, a wheel gets no arrow
const robot = { reach: 1, fastest: 1, room: 1, zoom: 1 };

/** Maps from the odometry frame and from the base frame to pixels, and the pixels to a metre. */
function robotCamera(run, row, width, height) {
  const [x0, y0, yaw] = run.pose.map((column) => column[row]);
  const scale = (robot.zoom * Math.min(width, height)) / (3.3 * robot.reach * robot.room);
  const world = (x, y) => [width / 2 + (x - x0) * scale, height / 2 - (y - y0) * scale];
  const base = (x, y) => world(x0 + x * Math.cos(yaw) - y * Math.sin(yaw), y0 + x * Math.sin(yaw) + y * Math.cos(yaw));
  return { world, base, scale, x0, y0, yaw, width, height };
}

function drawGrid(pen, { world, scale, x0, y0, width, height }) {
  const step = roundStep(45 / scale);
  const [x1, y1] = world(Math.round(x0 / step) * step, Math.round(y0 / step) * step);
  for (let x = x1 % (step * scale); x < width; x += step * scale) stroke(pen, [[x, 0], [x, height]], "#f0f2f6");
  for (let y = y1 % (step * scale); y < height; y += step * scale) stroke(pen, [[0, y], [width, y]], "#f0f2f6");
  return `grid ${Number(step.toPrecision(1))} m`;
}

function drawTrail(pen, run, row, { world }) {
  const points = (first, last) => {
    const count = Math.min(200, last - first);
    const rows = Array.from({ length: count + 1 }, (_, n) => first + Math.round((n * (last - first)) / (count || 1)));
    return rows.map((i) => world(run.pose[0][i], run.pose[1][i]));
  };
  stroke(pen, points(row, run.rowAt(view.time + TRAIL)), "#b4c3d8", 2, [3, 4]);
  stroke(pen, points(run.rowAt(view.time - TRAIL), row), "#8fb4e0", 2.5);
}

function drawTask(pen, run, row, { world, scale }) {
  const task = run.taskAt(row);
  if (task) drawPath(pen, task, world, 22 / scale);
}

/** Where the odometry has the robot, if that is visibly not where it truly is. */
function drawOdometry(pen, run, row, { world, scale }) {
  const [[x, y, yaw], [trueX, trueY]] = [run.poseOf("odometry"), run.pose].map((pose) => pose.map((column) => column[row]));
  if (Math.hypot(x - trueX, y - trueY) * scale > 3) drawMarker(pen, world(x, y), yaw, true);
}

function drawBody(pen, run, row, { base }) {
  const span = (axis) => [Math.min, Math.max].map((most) => most(0, ...run.modules.map((module) => module[axis])));
  const [[rear, front], [right, left]] = [span("x"), span("y")];
  const nose = Math.max(0, 0.5 * robot.reach - front);
  const { footprint } = applying(run.configs, run.t[row]);
  const corners = footprint.length ? footprint : [[front + nose, left], [rear - nose, left], [rear - nose, right], [front + nose, right]];
  stroke(pen, [...corners, corners[0]].map((corner) => base(...corner)), "#97a3b3", 1.5);
  Object.assign(pen, { fillStyle: "#97a3b322" }).fill();
  const [tip, size] = [front + nose, 0.1 * robot.reach];
  stroke(pen, [base(tip - 2 * size, size), base(tip - 0.5 * size, 0), base(tip - 2 * size, -size)], "#97a3b3", 2);
}

/** An arrow along the x axis, of a signed length in pixels. */
function drawArrow(pen, length, colour, width) {
  const head = Math.sign(length) * Math.min(7, Math.abs(length));
  stroke(pen, [[0, 0], [length, 0]], colour, width);
  if (width < 3) stroke(pen, [[length - head, -head / 1.6], [length, 0], [length - head, head / 1.6]], colour, width);
}

function drawModule(pen, run, row, camera, module, m) {
  const [colour, radius] = [moduleColour(m), clamp(module.radius / robot.reach, 0.16, 0.3) * robot.reach * camera.scale];
  for (const prefix of ["measured.", ""]) {
    const [heading, speed] = ["heading", "speed"].map((name) => run.columns[`${prefix}${name}.${m}`][row]);
    if (Number.isNaN(heading)) continue;
    pen.save();
    pen.translate(...camera.base(module.x, module.y));
    pen.rotate(-camera.yaw - (heading * Math.PI) / 180);
    pen.translate(0, -module.offset * camera.scale);
    pen.beginPath();
    pen.roundRect(-radius, -0.36 * radius, 2 * radius, 0.72 * radius, module.driven ? 3 : radius);
    Object.assign(pen, { fillStyle: `${colour}${module.driven ? "66" : "22"}`, strokeStyle: colour, lineWidth: 1.5 })[prefix ? "fill" : "stroke"]();
    const length = clamp(speed / robot.fastest, -1.3, 1.3) * 0.8 * robot.reach * camera.scale;
    if (Math.abs(speed) > STILL) drawArrow(pen, length, prefix ? `${colour}55` : colour, prefix ? 7 : 1.8);
    pen.restore();
  }
  if (module.steers) dot(pen, camera.base(module.x, module.y), 2.5, colour);
}

const steeringLag = (run, row, m) => Math.abs(run.columns[`measured.heading.${m}`][row] - run.columns[`heading.${m}`][row]) || 0;

/** Beside each module: its name, and how far its steering is from its command. No label goes over one in `taken`. */
function drawModuleLabel(pen, run, row, camera, module, m, taken) {
  const [x, y] = camera.base(module.x, module.y);
  const lag = steeringLag(run, row, m);
  const name = fitted(pen, module.name, camera.width / 2 - 10) + (module.driven ? "" : " (free)");
  const lines = [name, ...(lag >= 3 ? [`${lag.toFixed(0)}° behind`] : [])];
  const half = Math.max(...lines.map((line) => pen.measureText(line).width)) / 2;
  const [across, down] = [x - camera.width / 2, y > camera.height / 2 ? 1 : -1];
  const [middle, tall] = [clamp(x + 0.4 * across, half + 3, camera.width - half - 3), 6 * lines.length];
  const level = clamp(y + down * (0.3 * robot.reach * camera.scale + tall), 16 + tall, camera.height - 16 - tall);
  if (taken.some(([x1, y1, half1, tall1]) => Math.abs(x1 - middle) < half + half1 && Math.abs(y1 - level) < tall + tall1)) return;
  taken.push([middle, level, half, tall]);
  lines.forEach((line, n) => {
    const place = [middle, level - tall + 6 + 12 * n];
    Object.assign(pen, { textAlign: "center", strokeStyle: "#fff", lineWidth: 3 }).strokeText(line, ...place);
    label(pen, line, place, moduleColour(m), "center");
  });
}

/** The point that the twist sent leaves still, with the wheels' axles that meet there; at the edge if it is far. */
function drawCentre(pen, run, row, { base, width, height }) {
  const [vx, vy, wz] = ["vx", "vy", "wz"].map((axis) => run.columns[`sent.${axis}`][row]);
  const distance = Math.hypot(vx, vy) / Math.abs(wz);
  if (!(Math.abs(wz) >= 1e-3 && distance <= 100)) return "";
  const centre = base(-vy / wz, vx / wz);
  for (const { x, y } of run.modules) stroke(pen, [base(x, y), centre], "#c3cad4", 1, [3, 3]);
  const [dx, dy] = [centre[0] - width / 2, centre[1] - height / 2];
  const shrink = Math.min(1, (width / 2 - 10) / Math.abs(dx), (height / 2 - 24) / Math.abs(dy));
  const [x, y, colour] = [width / 2 + dx * shrink, height / 2 + dy * shrink, shrink < 1 ? "#97a3b3" : INK];
  dot(pen, [x, y], 6, "#fff", colour);
  stroke(pen, [[x - 6, y], [x + 6, y]], colour, 1.5);
  stroke(pen, [[x, y - 6], [x, y + 6]], colour, 1.5);
  return `⊕ centre of rotation (${fixed(-vy / wz)}, ${fixed(vx / wz)}) m`;
}

painters.run.push((run) => {
  robot.reach = Math.max(...run.modules.map(({ x, y, offset }) => Math.hypot(x, y) + Math.abs(offset)));
  robot.fastest = 0.1;
  robot.room = run.obstacles.scans.length ? 2 : 1; // so that the stop and what it meets are in view
  setText($("#top-view h2 b"), run.hasTruth ? "True pose" : "Odometry");
  run.modules.forEach((_, m) => {
    for (const speed of run.columns[`speed.${m}`]) if (Math.abs(speed) > robot.fastest) robot.fastest = Math.abs(speed);
  });
});

painters.time.push((run, row) => {
  const { pen, width, height } = clearCanvas($("#robot"));
  if (!width || !height) return;
  const camera = robotCamera(run, row, width, height);
  const grid = drawGrid(pen, camera);
  drawTrail(pen, run, row, camera);
  drawTask(pen, run, row, camera);
  drawObstacles(pen, run, row, camera);
  drawBody(pen, run, row, camera);
  drawOdometry(pen, run, row, camera);
  const centre = drawCentre(pen, run, row, camera);
  run.modules.forEach((module, m) => drawModule(pen, run, row, camera, module, m));
  const [taken, late] = [[], (m) => (steeringLag(run, row, m) >= 3 ? steeringLag(run, row, m) : 0)];
  for (const m of [...run.modules.keys()].sort((a, b) => late(b) - late(a))) drawModuleLabel(pen, run, row, camera, run.modules[m], m, taken);
  labelEdges(pen, width, 9, `command: ${run.word("command", row)}`, `scrub ${fixed(run.columns.scrub[row] * 1000, 1)} mm/s`);
  labelEdges(pen, width, height - 9, grid, centre);
  $("#robot").setAttribute("aria-label", `Top view of the robot. ${centre}`);
});

$("#robot").addEventListener("wheel", (event) => {
  event.preventDefault();
  robot.zoom = clamp(robot.zoom * (event.deltaY > 0 ? 0.85 : 1 / 0.85), 0.05, 2);
  repaint("time");
}, { passive: false });
