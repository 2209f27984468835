// Starts the page, and chooses where it opens.

const SHORT_RUN = 30; // s: a run up to this long opens whole
let report, wanted;

async function showRun(number) {
  wanted = number;
  const run = await loadRun(report.runs[number], number);
  if (wanted !== number) return;
  setPlaying(false);
  view.run = run;
  $("#runs").value = number;
  setWindow(0, run.duration);
  setTime(0);
  const first = firstTransition(run);
  if (first && run.duration > SHORT_RUN) showTransition(first);
  else setTime(first?.focus ?? run.featured ?? 0);
  repaint("run");
}

/** How much a transition calls for the reader: a fault most, and the first of its kind; else the longest standstill. */
function urgency({ halt, trouble, stood, seconds }) {
  return halt ? 1e12 - Object.keys(HALTS).indexOf(halt) : trouble * (1 + stood) * 1e6 + seconds;
}

const mostUrgent = (transitions) => transitions.reduce((best, one) => (urgency(one) > urgency(best) ? one : best), transitions[0]);

/** The transition that the run is about, if it names one. */
function firstTransition({ transitions, featured }) {
  return featured === null ? mostUrgent(transitions) : transitions.find((one) => one.start + one.seconds > featured + 1e-4 && one.focus >= featured);
}

/** Runs that name their transitions are cases to be read in order. */
function firstRun() {
  const troubles = report.runs.flatMap((run) => (run.featured === null ? run.transitions.filter((one) => one.trouble) : []));
  return mostUrgent(troubles)?.run.number ?? 0;
}

async function start() {
  [report] = await Promise.all([block("summary").json(), loadPlotly()]);
  report.runs.forEach((run, number) => {
    Object.assign(run, { number, label: run.name || `run ${number + 1}` });
    for (const one of [...run.transitions, ...run.results]) one.run = run;
  });
  setText($("#title"), report.title);
  $("#notes").append(...report.notes.map((note) => element("li", {}, note)));
  $("#runs").append(...report.runs.map(({ number, label }) => element("option", { value: number }, label)));
  $("#runs").hidden = report.runs.length < 2;
  sortTable("start");
  await followLink(location.href);
  document.body.className = "ready";
  connectKeys();
  $("#runs").onchange = ({ target }) => showRun(Number(target.value));
  window.onhashchange = ({ newURL }) => followLink(newURL); // by now, the page may have rewritten the address
  const sizes = new ResizeObserver(() => repaint("size"));
  for (const part of ["#stack", "#overview", "#path", "#top-view"]) sizes.observe($(part));
}

start().catch((error) => setText($("#loading"), `This report cannot be shown (${error.message ?? error.type}). It needs a browser from mid-2023 or later, and all of its file.`));
