// Which plots a run has, and the points of their curves. Only the window's points are given, thinned to the pixels.

const STYLES = {
  measured: { opacity: 0.28, line: { width: 4.5 } },
  asked: { line: { width: 1.2, dash: "4px,3px", shape: "hv" } },
  sent: { line: { width: 1.5 } },
};
let solo = null; // the one module whose curves show, if the reader picked one
const muted = (curve) => solo !== null && (curve.module ?? solo) !== solo;

/** Each plot has curves, and each curve the columns of some of the styles. Where room is short, the lowest ranks show. */
function describePlots(run) {
  const body = (axis, colour) => ({ name: axis, colour, asked: `asked.${axis}`, sent: `sent.${axis}`, measured: `measured.${axis}` });
  const modules = (column, has) => run.modules.map((one, m) => ({
    name: one.name, module: m, colour: moduleColour(m), ...(has(one) && { sent: `${column}.${m}`, measured: `measured.${column}.${m}` }),
  }));
  const gap = (key, name, colour) => ({ name, colour, sent: `gap.${key}`, peak: run.gaps[key] });
  const error = { name: "odometry", colour: "#1f3f8f", sent: "error.odometry", ...(run.hasTruth && { name: "odometry (thin) / true (broad)", measured: "error.truth" }) };
  const margins = [{ name: "load", colour: "#8a5a00", sent: "margin.load" }, { name: "grip", colour: "#0f7b8a", sent: "margin.grip" }];
  const signal = ({ name, column }) => ({ key: column, rank: 6, title: name, unit: "signal", least: 1e-6, curves: [{ name: "", colour: "#7b52d1", asked: column }] });
  const drawn = (curve) => Object.keys(STYLES).some((style) => run.columns[curve[style]]);
  const steers = (one) => one.steers;
  return [
    { key: "linear", rank: 0, title: "Velocity", unit: "m/s", least: 0.05, curves: [body("vx", "#1f3f8f"), body("vy", "#b8336a")] },
    { key: "angular", rank: 4, title: "Turn", unit: "rad/s", least: 0.1, curves: [body("wz", "#2d6a4f")] },
    { key: "gap", rank: 3, title: "Gap", unit: "m/s", least: 0.05, curves: [gap("sent", "asked − sent", "#9a5b00"), gap("measured", "sent − measured", "#7b52d1")] },
    { key: "error", rank: 1, title: "Off the path", unit: "mm", least: 2, digits: 1, curves: [error] },
    { key: "margin", rank: 1, title: "Margins", unit: "%", least: 10, digits: 0, curves: margins.filter(drawn) },
    ...run.signals.filter((one) => !one.switch).slice(0, MOST_SIGNALS).map(signal),
    { key: "heading", rank: 2, title: "Steering", unit: "degrees", least: 10, digits: 0, curves: modules("heading", steers) },
    { key: "rate", rank: 7, title: "Steering rate", unit: "rad/s", least: 0.2, digits: 1, curves: modules("rate", steers) },
    { key: "speed", rank: 3, title: "Wheels", unit: "m/s", least: 0.05, curves: modules("speed", (one) => one.driven) },
    { key: "load", rank: 3, title: "Loads", unit: run.configs[0][1].weighed ? "N" : "N/kg", least: 1, digits: 1, curves: modules("load", () => true) },
  ].filter((plot) => plot.curves.some(drawn));
}

/** The lowest and the highest point of each bucket, in order, so that no spike is lost; and gaps where data is missing. */
function thinned(t, values, first, end, buckets) {
  const [x, y, size] = [[], [], Math.max(1, Math.floor((end - first) / buckets))];
  for (let from = first; from < end; from += size) {
    let [low, high] = [from, from];
    for (let i = from, to = Math.min(end, from + size); i < to; i++) {
      if (values[i] < values[low] || Number.isNaN(values[low])) low = i;
      if (values[i] > values[high] || Number.isNaN(values[high])) high = i;
    }
    for (const i of low === high ? [low] : [Math.min(low, high), Math.max(low, high)]) {
      x.push(t[i]);
      y.push(values[i]);
    }
  }
  return { x, y };
}

/** Joints with no end stops wind up, each by its own number of turns, which the plot leaves out. */
function wholeTurns(run, plot, curve, row) {
  if (plot.key !== "heading" || !curve.sent || run.configs[0][1].lines.heading.length) return 0;
  return 360 * Math.round(run.columns[curve.sent][row] / 360) || 0;
}

function curveTraces(run, plot, first, end, buckets) {
  return Object.entries(STYLES).flatMap(([style, look]) =>
    plot.curves.filter((curve) => run.columns[curve[style]] && !muted(curve)).map((curve) => {
      const { x, y } = thinned(run.t, run.columns[curve[style]], first, end, buckets);
      return { x, y: y.map((value) => value - curve.shift), ...look, line: { ...look.line, color: curve.colour } };
    }));
}

/** The limits that apply in the window, each as [level, from, to]. */
function limitLines(run, plot) {
  const changes = plot.key === "error"
    ? run.tasks.map(([from, task]) => [from, [1000 * task.tolerance]])
    : run.configs.map(([from, config]) => [from, config.lines[plot.key] ?? []]);
  return changes.flatMap(([from, levels], i) => {
    const to = changes[i + 1]?.[0] ?? run.duration;
    return to < view.start || from > view.end ? [] : levels.map((level) => [level, from, to]);
  });
}
