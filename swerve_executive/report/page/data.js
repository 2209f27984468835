// Unpacks what packing.py and run_data.py made.

const MISSING = -(2 ** 30);

function inflate(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

const block = (id) => inflate(document.getElementById(id).textContent);

async function loadPlotly() {
  const source = new Blob([await block("plotly").arrayBuffer()], { type: "text/javascript;charset=utf-8" });
  const script = Object.assign(document.createElement("script"), { src: URL.createObjectURL(source) });
  await new Promise((onload, onerror) => document.head.append(Object.assign(script, { onload, onerror })));
}

async function unpackColumn({ origin, step, data }, rows) {
  const values = new Float64Array(rows);
  if (!data) return values.fill(NaN);
  const bytes = new Uint8Array(await inflate(data).arrayBuffer());
  for (let i = 0, steps = 0; i < rows; i++) {
    const zigzag = bytes[i] | (bytes[rows + i] << 8) | (bytes[2 * rows + i] << 16) | (bytes[3 * rows + i] << 24);
    steps = (steps + ((zigzag >>> 1) ^ -(zigzag & 1))) | 0;
    values[i] = steps === MISSING ? NaN : origin + steps * step;
  }
  return values;
}

/** The last of `count` sorted times that is not after `time`, or else the first. */
function search(count, timeOf, time) {
  let [low, high] = [0, count - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (timeOf(middle) <= time + 6e-5) low = middle; // times are stored to 0.1 ms
    else high = middle - 1;
  }
  return low;
}

/** What applies at a time, of a list of [time, value]. */
const applying = (changes, time) => changes[search(changes.length, (i) => changes[i][0], time)]?.[1];

/** A run's summary with its columns, each of which has a value a row. */
async function loadRun(summary, number) {
  const { words, tasks, obstacles, route, columns: packed } = await block(`run-${number}`).json();
  const unpack = async ([name, column]) => [name, await unpackColumn(column, summary.rows)];
  const columns = Object.fromEntries(await Promise.all(Object.entries(packed).map(unpack)));
  const silent = words.phase.map((phase) => phase === "waiting" || phase === "disabled");
  summary.modules.forEach((_, m) => {
    // Measurements are stored as their differences from the commands, which are smaller.
    for (const [difference, name] of [["lag", "heading"], ["slip", "speed"]]) {
      const [measured, commanded] = [columns[`${difference}.${m}`], columns[`${name}.${m}`]];
      for (let i = 0; i < measured.length; i++) measured[i] += commanded[i];
      columns[`measured.${name}.${m}`] = measured;
    }
    for (const commanded of ["heading", "rate", "speed"].map((name) => columns[`${name}.${m}`])) {
      for (let i = 0; i < commanded.length; i++) if (silent[columns.phase[i]]) commanded[i] = NaN;
    }
  });
  const t = columns.t;
  const signals = summary.signals.map((signal, n) => ({ ...signal, column: `signal.${n}` }));
  const hasTruth = !Number.isNaN(columns["truth.x"][0]);
  const sources = hasTruth ? ["truth", "odometry"] : ["odometry"];
  const poseOf = (source) => ["x", "y", "yaw"].map((axis) => columns[`${source}.${axis}`]);
  return {
    ...summary, number, words, tasks, obstacles, route, signals, columns, t, hasTruth,
    sources, poseOf, pose: poseOf(sources[0]),
    rowAt: (time) => search(t.length, (i) => t[i], time),
    word: (label, row) => words[label][columns[label][row]],
    taskAt: (row) => (tasks[0]?.[0] <= t[row] + 1e-4 ? applying(tasks, t[row]) : null), // the latest, even if it has ended
  };
}
