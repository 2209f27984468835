// The address holds the run, the time and the window: report.html#run=2&t=12.5&from=10&to=15.

const QUIET = 400; // ms between two changes of the address; browsers refuse many more
let writing = null, written = -Infinity;

async function followLink(address) {
  const link = new URLSearchParams(new URL(address).hash.slice(1));
  const [run, time, from, to] = ["run", "t", "from", "to"].map((name) => parseFloat(link.get(name)));
  const number = clamp(Math.floor(run - 1 >= 0 ? run - 1 : firstRun()), 0, report.runs.length - 1);
  if (number !== view.run?.number) await showRun(number);
  if (!Number.isFinite(time)) return;
  if (Number.isFinite(from + to) && from < to) setWindow(from, to - from);
  else showStretch(time - 2, 4, time);
  setTime(time);
}

function writeLink() {
  const seconds = (time) => Number(time.toFixed(4));
  const place = `t=${seconds(view.run.t[view.row])}&from=${seconds(view.start)}&to=${seconds(view.end)}`;
  history.replaceState(null, "", `#${report.runs.length > 1 ? `run=${view.run.number + 1}&` : ""}${place}`);
  [writing, written] = [null, performance.now()];
}

painters.time.push(() => {
  writing ??= setTimeout(writeLink, Math.max(0, written + QUIET - performance.now()));
});
