// How each task ended, in words: its miss of the goal and its worst distance from the path, true and by odometry.

const SOURCES = { truth: "true", odometry: "odometry" };

const lengthText = (metres) => (metres < 0.1 ? `${fixed(1000 * metres, 1)} mm` : `${fixed(metres, metres < 10 ? 3 : 1)} m`);
const degrees = (angle) => (Math.atan2(Math.sin(angle), Math.cos(angle)) * 180) / Math.PI;
const offsetText = ({ miss, yaw }) => `${lengthText(miss)}, ${fixed(Math.abs(degrees(yaw)), 1)}°`;
const outcomeText = ({ outcome, by }) => (by ? `${outcome} by ${by.replace(/^from/, "a command from")}` : outcome);

/** One line for the true pose, if it is known, and one for the odometry. */
const resultLines = ({ figures }) =>
  Object.entries(figures).map(([source, one]) => `${SOURCES[source]}: miss ${offsetText(one)}; stray ${lengthText(one.stray)}`);

/** One figure from each source that has it, such as "0.387 m true, 0.4 mm by odometry". */
function bothText(figureOf) {
  const known = [["truth", "true"], ["odometry", "by odometry"]].filter(([source]) => figureOf(source) >= 0);
  return known.map(([source, word]) => `${lengthText(figureOf(source))} ${word}`).join(", ") || "unknown";
}

/** The result of the latest task, once that has ended. */
function resultAt(run, time) {
  const result = run.results[search(run.results.length, (i) => run.results[i].began, time)];
  return result && time >= result.start - 1e-4 ? result : null;
}

/** The result of the latest task; or while it runs, how far the robot is from its goal. */
function goalLines(run, row) {
  const [task, result] = [run.taskAt(row), resultAt(run, run.t[row])];
  if (result || !task) return result ? resultLines(result) : [];
  return (task.frame === "odom" ? run.sources : [task.source]).map((source) => {
    const [x, y, yaw] = run.poseOf(source).map((column, n) => task.goal[n] - column[row]);
    return `${SOURCES[source]}: ${offsetText({ miss: Math.hypot(x, y), yaw })} from the goal`;
  });
}

/** The worst miss of the tasks that the executive called done. */
function worstMissText(run) {
  const done = run.results.filter(({ outcome, figures }) => outcome === "done" && figures.odometry);
  const worst = (source) => done.reduce((most, { figures }) => Math.max(most, figures[source]?.miss ?? -1), -1);
  return done.length ? `${done.length > 1 ? "worst miss" : "miss"} ${bothText(worst)}` : "";
}
