// The plots, by Plotly, in the room that the legends leave. Plotly is given none of the user's names.

const BOTTOM = 20; // px under the plots, as in page.css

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

/** Round values in a range: as many as have room, and never fewer than two. */
function valueTicks([low, high], height) {
  for (let step = roundStep(((high - low) * 18) / Math.max(height, 18)); ; step = roundStep(step / 2.6)) {
    const tickvals = [];
    for (let n = Math.ceil(low / step); n * step <= high; n++) tickvals.push(n * step);
    if (tickvals.length > 1) return { tickvals: (height * step) / (high - low) < 12 ? [tickvals[0], tickvals.at(-1)] : tickvals };
  }
}

painters.window.push((run) => {
  const { width, height, top } = $("#plots").getBoundingClientRect();
  const [first, end] = [run.rowAt(view.start), Math.min(run.rows, run.rowAt(view.end) + 2)];
  const [traces, open] = [[], plots.filter((plot) => !plot.area.hidden)];
  const axis = { fixedrange: true, gridcolor: "#eef1f5", zerolinecolor: "#d3d9e2" };
  const layout = {
    width, height, showlegend: false, margin: { l: LEFT, r: RIGHT, t: 0, b: BOTTOM, autoexpand: false },
    font: { size: 10, color: SOFT, family: FONT.slice(5) }, paper_bgcolor: "rgba(0,0,0,0)",
    xaxis: { ...axis, ...timeTicks(width - LEFT), range: [view.start, view.end], anchor: "free", position: 0, zeroline: false },
  };
  for (const plot of plots) {
    for (const curve of plot.curves) curve.shift = wholeTurns(run, plot, curve, (first + end - 1) >> 1);
    setText(plot.caption, plot.unit + limitText(plot, limitLines(run, plot)));
  }
  open.forEach((plot, p) => {
    const [curves, limits] = [curveTraces(run, plot, first, end, (width * 2) / Math.max(4, run.modules.length)), limitLines(run, plot)];
    const [suffix, area, range] = [p ? p + 1 : "", plot.area.getBoundingClientRect(), fitRange(plot, curves, limits)];
    const domain = [area.bottom, area.top].map((y) => clamp(1 - (y - top) / (height - BOTTOM), 0, 1));
    layout[`yaxis${suffix}`] = { ...axis, domain, range, ...valueTicks(range, area.height) };
    const bounds = {
      x: limits.flatMap(([, from, to]) => [Math.max(from, view.start), Math.min(to, view.end), null]),
      y: limits.flatMap(([level]) => [level, level, null]),
      line: { color: ALARM, width: 1, dash: "2px,3px" },
    };
    traces.push(...[bounds, ...curves].map((trace) => ({ ...trace, type: "scatter", mode: "lines", yaxis: `y${suffix}`, meta: plot.key })));
  });
  Plotly.react($("#plots"), traces, { yaxis: { visible: false }, ...layout }, { staticPlot: true });
});
