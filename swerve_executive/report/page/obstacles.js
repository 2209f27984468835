// Draws what obstacles.py collected: walls, boxes and the points that were seen, and the footprint with its stop.

const WALL = "#454f5e", BOX = "#b26a00", POINT = "#d81b60", CLEAR = "#17803d";

/** The change that applies at a time, as [time, value]; none before the first. */
const latestChange = (changes, time) => (changes[0]?.[0] <= time + 1e-4 ? changes[search(changes.length, (i) => changes[i][0], time)] : null);

function drawWalls(pen, walls, toPixel, colour, lineWidth) {
  if (!walls.length) return;
  pen.beginPath();
  for (const [x0, y0, x1, y1] of walls) {
    pen.moveTo(...toPixel(x0, y0));
    pen.lineTo(...toPixel(x1, y1));
  }
  pen.setLineDash([]);
  Object.assign(pen, { strokeStyle: colour, lineWidth }).stroke();
}

const drawBoxes = (pen, run, row, toPixel) => drawWalls(pen, latestChange(run.obstacles.boxes, run.t[row])?.[1] ?? [], toPixel, BOX, 2);

/** Maps from a frame with this pose to pixels, given the map for the frame that the pose is in. */
const fromPose = (toPixel, x0, y0, yaw) => (x, y) => toPixel(x0 + x * Math.cos(yaw) - y * Math.sin(yaw), y0 + x * Math.sin(yaw) + y * Math.cos(yaw));

/** Each source's latest points, placed by the robot's pose when they were measured. */
function drawPoints(pen, run, row, { world }) {
  pen.fillStyle = POINT;
  for (const scans of run.obstacles.scans) {
    const [time, { age, points } = {}] = latestChange(scans, run.t[row]) ?? [];
    if (!points || run.t[row] - time > Math.max(1, (2 * run.duration) / scans.length)) continue;
    const toPixel = fromPose(world, ...run.pose.map((column) => column[run.rowAt(time - age)]));
    for (let i = 0; i < points.length; i += 2) {
      const [x, y] = toPixel(points[i] / 100, points[i + 1] / 100);
      pen.fillRect(x - 1.5, y - 1.5, 3, 3);
    }
  }
}

/** The footprint where the stop would end, with the track of each corner. It is red while an obstacle binds. */
function drawStop(pen, run, row, { world }, footprint) {
  const [time, parts] = latestChange(run.obstacles.stops, run.t[row]) ?? [];
  if (!parts?.length) return;
  const start = fromPose(world, ...run.pose.map((column) => column[run.rowAt(time)]));
  const frames = [start];
  for (let i = 0; i < parts.length; i += 3) frames.push(fromPose(start, ...parts.slice(i, i + 3)));
  const colour = run.word("limit", row).startsWith("obstacles.") ? ALARM : CLEAR;
  for (const corner of footprint) stroke(pen, frames.map((frame) => frame(...corner)), `${colour}66`, 1);
  stroke(pen, [...footprint, footprint[0]].map((corner) => frames.at(-1)(...corner)), colour, 1.5, [5, 3]);
}

function drawObstacles(pen, run, row, camera) {
  const { footprint } = applying(run.configs, run.t[row]);
  drawWalls(pen, run.obstacles.walls, camera.world, WALL, 2);
  drawBoxes(pen, run, row, camera.world);
  drawPoints(pen, run, row, camera);
  if (footprint.length) drawStop(pen, run, row, camera, footprint);
}
