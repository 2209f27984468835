// The line over each plot, with the values at the cursor. A click on its title folds the plot away, or opens it.

const LEAST_PLOT = 36; // px: a plot that would be lower is folded
let plots = [];

const stylesOf = (run, curve) => ["asked", "sent", "measured"].filter((style) => run.columns[curve[style]]);

function limitText(plot, limits) {
  const levels = [...new Set(limits.map(([level]) => (plot.key === "heading" ? Math.round(level) : Math.abs(level))))];
  const word = { heading: "stops", error: "tolerance", margin: "at least" }[plot.key] ?? "limit";
  return levels.length ? `, ${word} ${levels.slice(0, 4).join(" and ").replaceAll("-", "−")}${levels.length > 4 ? "…" : ""}` : "";
}

function coloured(made, colour) {
  made.style.color = colour;
  return made;
}

/** The modules' values stand in columns, under the names in `moduleKey`. */
function readout({ name, module, colour, peak }) {
  if (!peak) return coloured(element("span", module === undefined ? {} : { className: "cell", title: name }), colour);
  const title = `Go to the peak, ${fixed(peak.size)} m/s at ${timeText(peak.time)}`;
  return coloured(element("button", { className: "peak", title, onclick: () => showMoment(peak.time) }), colour);
}

const legendLine = (head, values) =>
  element("div", { className: "legend" }, element("div", { className: "head" }, ...head), element("div", { className: "values" }, ...values));

function moduleKey(run) {
  const names = run.modules.map(({ name }, m) => {
    const onclick = () => {
      solo = solo === m ? null : m;
      names.forEach((one, n) => one.setAttribute("aria-pressed", n === solo));
      repaint("window");
    };
    return coloured(element("button", { className: "cell curve", title: `${name}: show only this one, or all again`, ariaPressed: false, onclick }, name), moduleColour(m));
  });
  return legendLine([element("small", {}, `${run.configs[0][1].leads ? "planned" : "sent"} / measured`)], names);
}

function toggle(plot) {
  plot.closed = !plot.area.hidden;
  if (!plot.closed) plot.rank = Math.min(...plots.map(({ rank }) => rank)) - 1;
  repaint("size");
}

painters.run.push((run) => {
  [plots, solo] = [describePlots(run), null];
  const firstOfModules = plots.find((plot) => plot.curves[0].module === 0);
  const key = legendLine([], [element("small", {}, "asked (dashed) / sent (thin) / measured by the encoders (broad)")]);
  $("#legends").replaceChildren(key, ...plots.flatMap((plot) => {
    plot.button = element("button", { className: "fold", title: "Fold or open this plot", onclick: () => toggle(plot) }, plot.title);
    [plot.caption, plot.area] = [element("small"), element("div", { className: "area" })];
    const legend = legendLine([plot.button, plot.caption], plot.curves.map((curve) => (curve.readout = readout(curve))));
    legend.dataset.plot = plot.key;
    return [...(plot === firstOfModules ? [moduleKey(run)] : []), legend, plot.area];
  }));
  $("#stack").style.setProperty("--plots", plots.length);
});

painters.size.push(() => {
  for (const plot of plots) plot.area.hidden = Boolean(plot.closed);
  const open = plots.filter((plot) => !plot.closed).sort((a, b) => a.rank - b.rank);
  while (open.length > 1 && open[0].area.clientHeight < LEAST_PLOT) open.pop().area.hidden = true;
  for (const plot of plots) plot.button.setAttribute("aria-expanded", !plot.area.hidden);
});

painters.time.push((run, row) => {
  for (const { curves, digits = 2 } of plots) {
    for (const curve of curves) {
      const values = stylesOf(run, curve).map((style) => fixed(run.columns[curve[style]][row] - curve.shift, digits)).join(" / ");
      setText(curve.readout, curve.module === undefined ? `${curve.name} ${values}` : values);
      curve.readout.classList.toggle("muted", muted(curve));
    }
  }
});
