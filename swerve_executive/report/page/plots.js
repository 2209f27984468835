// The plots, by Plotly. It is given only the window's points, thinned to the pixels, and none of the user's names.

const BOTTOM = 22, LEGEND = 17; // px under the plots, and over each
const STYLES = {
  measured: { opacity: 0.28, line: { width: 4.5 } },
  asked: { line: { width: 1.2, dash: "4px,3px", shape: "hv" } },
  sent: { line: { width: 1.5 } },
};
let plots = [];
let solo = null; // the one module whose curves show, if the reader picked one
const muted = (curve) => solo !== null && (curve.module ?? solo) !== solo;

/** Each plot has curves, and each curve the columns of some of the styles. */
function describePlots(run) {
  const body = (axis, colour) => ({
    name: axis, colour, measured: `measured.${axis}`, asked: `asked.${axis}`, sent: `sent.${axis}`,
  });
  const modules = (column) => run.modules.map(({ name }, m) => ({
    name, module: m, colour: moduleColour(m), measured: `measured.${column}.${m}`, sent: `${column}.${m}`,
  }));
  const steering = [
    { key: "heading", title: "Steering", unit: "degrees", least: 10, digits: 0, curves: modules("heading") },
    { key: "rate", title: "Steering rate", unit: "rad/s", least: 0.2, digits: 1, curves: modules("rate") },
  ];
  return [
    { key: "linear", title: "Velocity", unit: "m/s", least: 0.05, curves: [body("vx", "#1f3f8f"), body("vy", "#b8336a")] },
    { key: "angular", title: "Turn", unit: "rad/s", least: 0.1, curves: [body("wz", "#2d6a4f")] },
    ...(run.modules[0].steers ? steering : []),
    { key: "speed", title: "Wheels", unit: "m/s", least: 0.05, curves: modules("speed") },
  ];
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
  if (plot.key !== "heading" || run.configs[0][1].lines.heading.length) return 0;
  return 360 * Math.round(run.columns[curve.sent][row] / 360) || 0;
}

function curveTraces(run, plot, first, end, buckets) {
  for (const curve of plot.curves) curve.shift = wholeTurns(run, plot, curve, (first + end - 1) >> 1);
  return Object.entries(STYLES).flatMap(([style, look]) =>
    plot.curves.filter((curve) => run.columns[curve[style]] && !muted(curve)).map((curve) => {
      const { x, y } = thinned(run.t, run.columns[curve[style]], first, end, buckets);
      return { x, y: y.map((value) => value - curve.shift), ...look, line: { ...look.line, color: curve.colour } };
    }));
}

/** The limits that apply in the window, each as [level, from, to]. */
function limitLines(run, plot) {
  return run.configs.flatMap(([from, config], i) => {
    const to = run.configs[i + 1]?.[0] ?? run.duration;
    return to < view.start || from > view.end ? [] : config.lines[plot.key].map((level) => [level, from, to]);
  });
}

/** Fit the data, and a limit too unless it is so far off that it would flatten the curves. */
function fitRange(plot, traces, limits) {
  let [low, high] = plot.key === "heading" ? [Infinity, -Infinity] : [0, 0];
  for (const { y } of traces) for (const value of y) if (!Number.isNaN(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (low > high) [low, high] = [0, 0];
  const [middle, reach] = [(low + high) / 2, 1.5 * (high - low)];
  for (const [level] of limits) {
    const towards = plot.key === "heading" || (level > 0 ? high > level / 4 : low < level / 4);
    if (towards && Math.abs(level - middle) < 1.5 * reach) [low, high] = [Math.min(low, level), Math.max(high, level)];
  }
  const margin = Math.max(0.07 * (high - low), (plot.least - (high - low)) / 2);
  return [low - margin, high + margin];
}

function timeTicks(width) {
  const least = ((view.end - view.start) * 80) / width;
  const step = least > 10 && least < 600 ? [15, 30, 60, 120, 300, 600].find((one) => one >= least) : roundStep(least);
  const tickvals = [];
  for (let n = Math.ceil(view.start / step); n * step <= view.end; n++) tickvals.push(n * step);
  return { tickvals, ticktext: tickvals.map((time) => timeText(time, Math.max(0, Math.ceil(-Math.log10(step) - 1e-9)))) };
}

function limitText(plot, limits) {
  const levels = [...new Set(limits.map(([level]) => (plot.key === "heading" ? Math.round(level) : Math.abs(level))))];
  if (!levels.length) return "";
  return `, ${plot.key === "heading" ? "stops" : "limit"} ${levels.slice(0, 4).join(" and ").replaceAll("-", "−")}${levels.length > 4 ? "…" : ""}`;
}

function readout({ name, module, colour }) {
  const onclick = () => {
    solo = solo === module ? null : module;
    repaint("window");
  };
  const made = element("span", module === undefined ? {} : { className: "curve", title: `${name}: show only this one, or all again`, onclick });
  made.style.color = colour;
  return made;
}

painters.run.push((run) => {
  [plots, solo] = [describePlots(run), null];
  for (const plot of plots) {
    const values = plot.curves.map((curve) => (curve.readout = readout(curve)));
    plot.caption = element("small");
    plot.legend = element("div", { className: "legend" }, element("b", {}, plot.title), plot.caption, ...values);
  }
  $("#legends").replaceChildren(...plots.map((plot) => plot.legend));
});

painters.window.push((run) => {
  const { clientWidth: width, clientHeight: height } = $("#plots");
  const [first, end] = [run.rowAt(view.start), Math.min(run.rows, run.rowAt(view.end) + 2)];
  const [traces, slot] = [[], (height - BOTTOM) / plots.length];
  const axis = { fixedrange: true, gridcolor: "#eef1f5", zerolinecolor: "#d3d9e2" };
  const layout = {
    width, height, showlegend: false, margin: { l: LEFT, r: RIGHT, t: 0, b: BOTTOM, autoexpand: false },
    font: { size: 10, color: SOFT, family: FONT.slice(5) }, paper_bgcolor: "rgba(0,0,0,0)",
    xaxis: { ...axis, ...timeTicks(width), range: [view.start, view.end], anchor: `y${plots.length}`, zeroline: false },
  };
  plots.forEach((plot, p) => {
    const [curves, limits] = [curveTraces(run, plot, first, end, (width * 2) / Math.max(4, run.modules.length)), limitLines(run, plot)];
    const [suffix, top] = [p ? p + 1 : "", 1 - p / plots.length];
    const domain = [Math.max(0, top - 1 / plots.length), top - LEGEND / (height - BOTTOM)];
    layout[`yaxis${suffix}`] = { ...axis, domain, range: fitRange(plot, curves, limits), nticks: Math.round(slot / 22) };
    const bounds = {
      x: limits.flatMap(([, from, to]) => [Math.max(from, view.start), Math.min(to, view.end), null]),
      y: limits.flatMap(([level]) => [level, level, null]),
      line: { color: ALARM, width: 1, dash: "2px,3px" },
    };
    traces.push(...[bounds, ...curves].map((trace) => ({ ...trace, type: "scatter", mode: "lines", yaxis: `y${suffix}` })));
    plot.legend.style.top = `${p * slot + 2}px`;
    setText(plot.caption, plot.unit + limitText(plot, limits) + (p ? "" : " · dashed: asked · thin: sent · broad: measured"));
  });
  Plotly.react($("#plots"), traces, layout, { staticPlot: true });
});

painters.time.push((run, row) => {
  for (const { curves, digits = 2 } of plots) {
    for (const curve of curves) {
      const value = (style) => fixed(run.columns[curve[style]][row] - curve.shift, digits);
      const name = curves.length > 6 && curve.module !== solo ? "" : `${curve.name.slice(0, 24)} `;
      setText(curve.readout, `${name}${value("sent")}${curve.asked ? ` → ${value("asked")}` : ""}`);
      curve.readout.classList.toggle("muted", muted(curve));
    }
  }
});
