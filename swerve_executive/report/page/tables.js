// The table of transitions, and the totals, events and parameters beside it.

const PAGE = 200; // rows at a time: an hour has thousands
const LONGEST_ROUTE = 4;
const table = { rows: [], from: 0, shown: new Map(), current: null };

const secondsText = (seconds) => `${seconds.toFixed(2)} s`;
const twistText = (twist) => (twist.some((v) => Math.abs(v) >= 0.005) ? `(${twist.map((v) => fixed(v).replace(/\.?0+$/, "")).join(", ")})` : "rest");
const limitLine = ([name, value, seconds]) => `${name}${value ? ` = ${value}` : ""}: ${secondsText(seconds)}`;

function routeCell(route) {
  const text = ([phase, seconds]) => `${phase} ${seconds.toFixed(2)}`;
  const chips = route.slice(0, LONGEST_ROUTE).map((leg) => paintChip(element("span", { className: "chip" }, text(leg)), leg[0]));
  const rest = route.length > LONGEST_ROUTE ? `+${route.length - LONGEST_ROUTE}` : "";
  return element("td", { title: route.slice(0, 50).map(text).join(" → ") }, ...chips, rest);
}

/** The limit that bound it for longest. A hesitation gives its reason, and the limit behind that. */
function limitCell({ limits, trouble, reason, cause }) {
  const [name, value] = trouble ? cause : limits[0] ?? [];
  const seconds = limits.find((limit) => limit[0] === name)?.[2];
  const rest = ` ${value ? `${value}, ` : ""}${secondsText(seconds ?? 0)}${limits.length > 1 ? `, +${limits.length - 1}` : ""}`;
  const bound = name ? element("div", {}, element("code", {}, name), element("small", {}, rest)) : "";
  const said = trouble || !name ? element("div", { className: "said" }, reason) : "";
  return element("td", { title: [reason, ...limits.map(limitLine)].join("\n").trim() }, bound, said);
}

function transitionRow(one) {
  const onclick = async () => {
    if (one.run.number !== view.run.number) await showRun(one.run.number);
    showTransition(one);
  };
  const onkeydown = ({ key }) => key === "Enter" && onclick();
  const where = report.runs.length > 1 ? [element("small", {}, one.run.label)] : [];
  return element("tr", { className: one.trouble ? "trouble" : "", tabIndex: 0, onclick, onkeydown },
    element("td", {}, timeText(one.start, 2, one.run), ...where),
    element("td", {}, `${twistText(one.before)} → ${twistText(one.after)}`),
    routeCell(one.route),
    element("td", { className: "number" }, secondsText(one.seconds)),
    element("td", { className: "number stood" }, one.stood ? secondsText(one.stood) : ""),
    limitCell(one));
}

function showPage(from) {
  const page = table.rows.slice(from, from + PAGE);
  Object.assign(table, { from, shown: new Map(page.map((one) => [one, transitionRow(one)])), current: null });
  const none = element("tr", {}, element("td", { colSpan: 6 }, "No transitions: the robot was never far from its command."));
  $("#transitions tbody").replaceChildren(...(page.length ? table.shown.values() : [none]));
  $("#more").hidden = table.rows.length <= PAGE;
  setText($("#more"), `Rows ${from + 1} to ${from + page.length} of ${table.rows.length}: show ${from + PAGE < table.rows.length ? "the next" : "the first"}`);
}

function sortTable(key) {
  table.rows = report.runs.flatMap((run) => run.transitions);
  if (key !== "start") table.rows.sort((a, b) => b[key] - a[key]);
  for (const head of document.querySelectorAll("th[data-sort]")) {
    head.setAttribute("aria-sort", head.dataset.sort !== key ? "none" : key === "start" ? "ascending" : "descending");
  }
  showPage(0);
  $("#table-card").scrollTop = 0;
}

painters.time.push((run) => {
  const all = run.transitions;
  const last = all[search(all.length, (i) => all[i].start, view.time)];
  const current = last && view.time >= last.start - 1e-4 && view.time < last.start + last.seconds ? last : null;
  if (current === table.current) return;
  if (current && !table.shown.has(current)) showPage(PAGE * Math.floor(table.rows.indexOf(current) / PAGE));
  table.shown.get(table.current)?.classList.remove("current");
  table.shown.get(current)?.classList.add("current");
  table.current = current;
  keepInSight($("#table-card"), table.shown.get(current), 26);
});

painters.run.push((run) => {
  $("#totals").replaceChildren(...run.limits.map(([name, setting, seconds]) => {
    const { box, bar, value } = gauge(name);
    Object.assign(bar.style, { width: `${(100 * seconds) / run.limits[0][2]}%`, background: limitColour(name) });
    box.title = limitLine([name, setting, seconds]);
    value.append(secondsText(seconds));
    return box;
  }), run.limits.length ? "" : "No limit did.");
  const event = ([time, text]) =>
    element("div", { className: "event", onclick: () => showStretch(time, 1, time) }, element("small", {}, `${timeText(time)} `), text);
  const heading = element("h2", {}, run.events.length > PAGE ? `The first ${PAGE} events` : "Events");
  $("#events").replaceChildren(run.events.length ? heading : "", ...run.events.slice(0, PAGE).map(event));
  const row = ([name, value]) => element("tr", {}, element("td", {}, name), element("td", {}, value));
  $("#parameters").replaceChildren(...Object.entries(run.parameters).map(row));
});

for (const head of document.querySelectorAll("th[data-sort]")) head.onclick = () => sortTable(head.dataset.sort);

$("#more").onclick = () => {
  showPage(table.from + PAGE < table.rows.length ? table.from + PAGE : 0);
  $("#table-card").scrollTop = 0;
};
