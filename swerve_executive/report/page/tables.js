// The table of transitions, with a row for the result of each task and of each step of a mission.

const PAGE = 200; // rows at a time: an hour has thousands
const LONGEST_ROUTE = 4;
const table = { rows: [], from: 0, shown: new Map(), current: null, order: "start" };

const twistText = (twist) => (twist.some((v) => Math.abs(v) >= 0.005) ? `(${twist.map((v) => fixed(v).replace(/\.?0+$/, "")).join(", ")})` : "rest");
const causeLine = ([name, value, seconds]) => `${name}${value ? ` = ${value}` : ""}: ${secondsText(seconds)}`;

function routeCell(route) {
  const text = ([phase, seconds]) => `${phase} ${seconds.toFixed(2)}`;
  const chips = route.slice(0, LONGEST_ROUTE).map((leg) => paintChip(element("span", { className: "chip" }, text(leg)), leg[0]));
  const rest = route.length > LONGEST_ROUTE ? `+${route.length - LONGEST_ROUTE}` : "";
  return element("td", { title: route.slice(0, 50).map(text).join(" → ") }, ...chips, rest);
}

/** What held it back for longest. A hesitation gives its reason, and the cause behind that. */
function causeCell({ causes, trouble, reason, cause, braking }) {
  const [name, value] = trouble ? cause : causes[0] ?? [];
  const seconds = causes.find((one) => one[0] === name)?.[2];
  const rest = ` ${value ? `${value}, ` : ""}${secondsText(seconds ?? 0)}${causes.length > 1 ? `, +${causes.length - 1}` : ""}`;
  const bound = name ? element("div", {}, element("code", {}, name), element("small", {}, rest)) : "";
  const said = (trouble || !name) && reason !== name ? element("div", { className: "said" }, reason) : "";
  const brakes = braking[0] ? element("div", {}, element("code", {}, braking[0]), element("small", {}, ` ${braking[1]}`)) : "";
  return element("td", { title: [reason, ...causes.map(causeLine)].join("\n").trim() }, bound, said, brakes);
}

/** A click on a gap goes to its peak; so does any click, while the table is sorted by that gap. */
function transitionRow(one) {
  const onclick = async ({ target }) => {
    const peak = one.gaps[target.dataset.gap ?? table.order];
    if (one.run.number !== view.run.number) await showRun(one.run.number);
    showTransition(one, peak?.time);
  };
  const gapCell = (name) => {
    const cell = element("td", { className: "number gap", title: "m/s: click to go to this peak" }, fixed(one.gaps[name].size));
    cell.dataset.gap = name;
    return cell;
  };
  const where = report.runs.length > 1 ? [element("small", {}, one.run.label)] : [];
  const after = typeof one.after === "string" ? one.after : twistText(one.after);
  return element("tr", { className: one.trouble ? "trouble" : "", onclick },
    element("td", {}, timeText(one.start, 2, one.run), ...where),
    element("td", {}, element("span", {}, `${twistText(one.before)} →`), " ", element("span", {}, after), element("small", { className: "sender" }, one.sender)),
    routeCell(one.route),
    element("td", { className: "number" }, secondsText(one.seconds)),
    element("td", { className: "number stood" }, one.stood ? secondsText(one.stood) : ""),
    gapCell("sent"), gapCell("measured"), causeCell(one));
}

function resultRow(one) {
  const onclick = async () => {
    if (one.run.number !== view.run.number) await showRun(one.run.number);
    showTransition({ start: one.began, seconds: one.start - one.began }, one.start);
  };
  const where = report.runs.length > 1 ? [element("small", {}, one.run.label)] : [];
  return element("tr", { className: "result", onclick },
    element("td", {}, timeText(one.start, 2, one.run), ...where),
    element("td", { colSpan: 2 }, `${one.name}: `, element("b", {}, outcomeText(one))),
    element("td", { className: "number" }, secondsText(one.start - one.began)),
    element("td", { colSpan: 4 }, ...[...resultLines(one), one.message].filter(Boolean).map((line) => element("div", {}, line))));
}

function showPage(from) {
  const page = table.rows.slice(from, from + PAGE);
  Object.assign(table, { from, shown: new Map(page.map((one) => [one, (one.outcome ? resultRow : transitionRow)(one)])), current: null });
  const none = element("tr", {}, element("td", { colSpan: 8 }, "No transitions: the robot was never far from its command."));
  fillList($("#transitions tbody"), page.length ? [...table.shown.values()] : [none]);
  $("#more").hidden = table.rows.length <= PAGE;
  setText($("#more"), `Rows ${from + 1} to ${from + page.length} of ${table.rows.length}: show ${from + PAGE < table.rows.length ? "the next" : "the first"}`);
}

function sortTable(key) {
  const size = (one) => (one.outcome ? -1 : one.gaps[key]?.size ?? one[key]);
  Object.assign(table, { rows: report.runs.flatMap((run) => [...run.results, ...run.transitions].sort((a, b) => a.start - b.start)), order: key });
  if (key !== "start") table.rows.sort((a, b) => size(b) - size(a));
  for (const head of document.querySelectorAll("th[data-sort]")) {
    head.setAttribute("aria-sort", head.dataset.sort !== key ? "none" : key === "start" ? "ascending" : "descending");
  }
  showPage(0);
  $("#table-card").scrollTop = 0;
}

painters.time.push((run) => {
  const all = run.transitions;
  const last = all[search(all.length, (i) => all[i].start, view.time)];
  const current = last && view.time >= last.start - 1e-4 && view.time < last.start + last.seconds - 1e-4 ? last : resultAt(run, view.time);
  if (current === table.current) return;
  if (current && !table.shown.has(current)) showPage(PAGE * Math.floor(table.rows.indexOf(current) / PAGE));
  table.shown.get(table.current)?.classList.remove("current");
  table.shown.get(current)?.classList.add("current");
  table.current = current;
  keepInSight($("#table-card"), table.shown.get(current), $("#transitions thead").clientHeight + 1);
});

for (const head of document.querySelectorAll("th[data-sort]")) head.onclick = () => sortTable(head.dataset.sort);

$("#more").onclick = () => {
  showPage(table.from + PAGE < table.rows.length ? table.from + PAGE : 0);
  $("#table-card").scrollTop = 0;
};
