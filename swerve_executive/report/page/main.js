// Starts the page, and connects its buttons and keys.

const SHORT_RUN = 30; // s: a run up to this long opens whole
let report;

async function showRun(number) {
  const run = await loadRun(report.runs[number], number);
  setPlaying(false);
  view.run = run;
  $("#runs").value = number;
  const thinning = run.stride > 1 ? `, 1 in ${run.stride} drawn` : "";
  setText($("#facts"), `${timeText(run.duration, 1)} · ${plural(run.ticks, "tick")} at ${run.rate} Hz${thinning} · ${plural(run.transitions.length, "transition")}`);
  const troubles = run.transitions.filter((one) => one.trouble);
  const stood = troubles.reduce((sum, one) => sum + one.stood, 0);
  setText($("#hesitations"), troubles.length ? `${plural(troubles.length, "hesitation")}, standing for ${stood.toFixed(1)} s` : "no hesitation");
  $("#previous").disabled = $("#next").disabled = !troubles.length;
  setWindow(0, run.duration);
  setTime(0);
  showTheWorst(run);
  repaint("run");
}

/** Open where the reader most likely wants to be: at a fault, or else at the longest standstill or transition. */
function showTheWorst(run) {
  const weight = (one) => (one.route.some(([phase]) => phase === "fault") ? 1e12 : one.trouble * (1 + one.stood) * 1e6 + one.seconds);
  const worst = run.transitions.reduce((best, one) => (weight(one) > weight(best) ? one : best), run.transitions[0]);
  if (worst && run.duration > SHORT_RUN) showTransition(worst);
  else if (worst) setTime(worst.focus);
}

function stepHesitation(direction) {
  const troubles = view.run.transitions.filter((one) => one.trouble);
  if (direction < 0) troubles.reverse();
  const next = troubles.find((one) => direction * (one.focus - view.time) > 1e-3) ?? troubles[0];
  if (next) showTransition(next);
}

function stepTime(direction, { shiftKey }) {
  const { t, rows } = view.run;
  setTime(shiftKey ? view.time + direction : t[clamp(view.row + direction, 0, rows - 1)]);
}

const ACTIONS = [
  ["#play", [" "], () => setPlaying(!view.playing)],
  ["#next", ["n"], () => stepHesitation(1)],
  ["#previous", ["p"], () => stepHesitation(-1)],
  ["#zoom-in", ["+", "="], () => zoom(0.5)],
  ["#zoom-out", ["-"], () => zoom(2)],
  ["#zoom-all", ["0"], () => setWindow(0, view.run.duration)],
  [null, ["arrowright"], (event) => stepTime(1, event)],
  [null, ["arrowleft"], (event) => stepTime(-1, event)],
  [null, ["home"], () => setTime(0)],
  [null, ["end"], () => setTime(view.run.duration)],
];

function connect() {
  for (const [button, , action] of ACTIONS) if (button) $(button).onclick = action;
  document.onkeydown = (event) => {
    const action = ACTIONS.find(([, keys]) => keys.includes(event.key.toLowerCase()))?.[2];
    if (!action || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("select, summary")) return;
    event.preventDefault();
    action(event);
  };
  $("#runs").onchange = ({ target }) => showRun(Number(target.value)).then(() => target.blur());
  $("#speed").onchange = ({ target }) => target.blur();
  window.onhashchange = followLink;
  new ResizeObserver(() => repaint("size")).observe($("main"));
}

/** report.html#t=12.5 opens at that second, and #run=2&t=12.5 in the second run. */
async function followLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  const number = clamp((parseInt(link.get("run")) || report.first + 1) - 1, 0, report.runs.length - 1);
  if (number !== view.run?.number) await showRun(number);
  const time = parseFloat(link.get("t"));
  if (Number.isFinite(time)) showStretch(time - 2, 4, time);
}

async function start() {
  [report] = await Promise.all([block("summary").json(), loadPlotly()]);
  report.runs.forEach((run, number) => {
    Object.assign(run, { number, label: run.name || `run ${number + 1}` });
    for (const one of run.transitions) one.run = run;
  });
  const firstWith = (test) => report.runs.find((run) => run.transitions.some(test))?.number;
  report.first = firstWith((one) => one.route.some(([phase]) => phase === "fault")) ?? firstWith((one) => one.trouble) ?? 0;
  setText($("#title"), report.title);
  $("#notes").append(...report.notes.map((note) => element("li", {}, note)));
  $("#runs").append(...report.runs.map(({ number, label }) => element("option", { value: number }, label)));
  $("#runs").hidden = report.runs.length < 2;
  sortTable("start");
  await followLink();
  document.body.className = "ready";
  connect();
}

start().catch((error) => setText($("#loading"), `This report cannot be shown (${error.message ?? error.type}). It needs a browser from mid-2023 or later, and all of its file.`));
