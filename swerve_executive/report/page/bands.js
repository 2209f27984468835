// The strip of the whole run, and the bands over the plots: phases, what held the robot back, tasks,
// signals, and when each input came.

const LEFT = 72, RIGHT = 12; // px beside the time axis, as in page.css
const MOST_SIGNALS = 8; // of each kind that are drawn in time; the rest show at the cursor only
const TASK_COLOURS = { running: "#cfdbec", done: "#b5e0b0", failed: "#ef9a9a" };

/** For each pixel, the rows that it covers, from the first up to the end. */
function pixelRows(run, start, end, width) {
  const edge = (x) => run.rowAt(start + ((end - start) * x) / width);
  return Array.from({ length: Math.ceil(width) }, (_, x) => [edge(x), Math.max(edge(x) + 1, edge(x + 1))]);
}

/** Draw each stretch of pixels with one value as a box, with its text where that fits. */
function drawBand(pen, left, top, height, values, lookOf) {
  for (let from = 0, to = 1; from < values.length; to++) {
    if (to < values.length && values[to] === values[from]) continue;
    const [fill, colour, ...texts] = lookOf(values[from]);
    if (fill) Object.assign(pen, { fillStyle: fill }).fillRect(left + from, top, to - from, height);
    const text = texts.find((one) => pen.measureText(one).width < to - from - 4);
    if (text) label(pen, text, [left + (from + to) / 2, top + height / 2 + 0.5], colour, "center");
    if (texts.length && to - from > 4) pen.clearRect(left + to - 1, top, 1, height);
    from = to;
  }
}

/** In each pixel the most remarkable phase, so that a short stop shows even in an hour. */
function phasesOf(run, pixels) {
  const order = Object.keys(PHASES);
  const [ranks, phases] = [run.words.phase.map((phase) => order.indexOf(phase)), run.columns.phase];
  return pixels.map(([first, end]) => {
    let rank = 0;
    for (let i = first; i < end; i++) rank = Math.max(rank, ranks[phases[i]]);
    return order[rank];
  });
}

function commonestOf(run, pixels, label) {
  return pixels.map(([first, end]) => {
    const counts = run.words[label].map(() => 0);
    for (let i = first; i < end; i++) counts[run.columns[label][i]]++;
    return run.words[label][counts.indexOf(Math.max(...counts))];
  });
}

/** Red where an input has timed out, and otherwise dark where a message came. */
function arrivalsOf(run, pixels, name, timeout) {
  const ages = run.columns[name];
  return pixels.map(([first, end]) => {
    const patience = applying(run.configs, run.t[first])[timeout];
    let colour = "#eef1f5";
    for (let i = first; i < end; i++) {
      if (ages[i] > patience) return "#ef9a9a";
      if (ages[i] < run.stride / run.rate - 6e-4 && !(ages[i] > ages[i - 1] && run.stride === 1)) colour = "#97a3b3";
    }
    return colour;
  });
}

function drawFlags(pen, times, toX, y, colour) {
  pen.beginPath();
  for (const x of times.map(toX)) {
    pen.moveTo(x - 4, y);
    pen.lineTo(x + 4, y);
    pen.lineTo(x, y + 7);
  }
  Object.assign(pen, { fillStyle: colour }).fill();
}

painters.size.push((run) => {
  const { pen, width, height } = clearCanvas($("#overview canvas"));
  drawBand(pen, 0, 8, height - 8, phasesOf(run, pixelRows(run, 0, run.duration, width)), (p) => [phaseColours(p)[0]]);
  const toX = (time) => (time / run.duration) * width;
  drawFlags(pen, run.events.map(([time]) => time), toX, 1, INK);
  drawFlags(pen, run.transitions.filter((one) => one.trouble).map((one) => one.focus), toX, 1, ALARM);
});

/** Each band's name and height, its value in each pixel, and the fill, text colour and texts of a value. */
function describeBands(run) {
  const plain = { "body.centre_of_mass": "tipping", "floor.friction": "grip" };
  const shortened = (name) => [name, plain[name] ?? name, name.replace("max_", ""), name.replace(/.*(max|linear|angular)_/, "")];
  const arrivals = (name, age, timeout) => [name, 10, (pixels) => arrivalsOf(run, pixels, age, timeout), (colour) => [colour]];
  const task = ["task", 13, (pixels) => commonestOf(run, pixels, "task"), (word) => (TASK_COLOURS[word] ? [TASK_COLOURS[word], INK, word] : [])];
  const signal = ({ name, column }) => [
    name, 13, (pixels) => pixels.map(([first, end]) => run.columns[column].subarray(first, end).includes(1)),
    (on) => (on ? ["#d9c7f3", INK, name] : ["#f4f6f9"]),
  ];
  return [
    ["phase", 18, (pixels) => phasesOf(run, pixels), (phase) => [...phaseColours(phase), phase]],
    ["bound by", 16, (pixels) => commonestOf(run, pixels, "cause"), (name) => (name ? [causeColour(name), INK, ...shortened(name)] : [])],
    ...(run.words.task.some((word) => word !== "none") ? [task] : []),
    ...run.signals.filter((one) => one.switch).slice(0, MOST_SIGNALS).map(signal),
    arrivals("commands", "command_age", "commandTimeout"),
    arrivals("joints", "joint_age", "jointTimeout"),
  ];
}

/** A flag at each event in the window, and its text where that fits before the next. */
function drawEvents(pen, run, toX, width) {
  const events = run.events.filter(([time]) => inWindow(time));
  drawFlags(pen, events.map(([time]) => time), toX, 4, INK);
  events.forEach(([time, text], n) => {
    const room = (events[n + 1] ? toX(events[n + 1][0]) : width) - toX(time) - 12;
    label(pen, fitted(pen, text, room), [toX(time) + 6, 7], INK);
  });
}

const bandsTop = (run) => (run.events.length ? 14 : 0);

painters.run.push((run) => {
  $("#bands").style.height = `${describeBands(run).reduce((sum, [, height]) => sum + height + 2, bandsTop(run) + 1)}px`;
});

painters.window.push((run) => {
  const { pen, width } = clearCanvas($("#bands canvas"));
  const [span, across] = [view.end - view.start, width - LEFT - RIGHT];
  const pixels = pixelRows(run, view.start, view.end, across);
  let top = bandsTop(run);
  for (const [name, height, valuesOf, lookOf] of describeBands(run)) {
    label(pen, fitted(pen, name, LEFT - 6), [LEFT - 4, top + height / 2], SOFT, "right");
    drawBand(pen, LEFT, top, height, valuesOf(pixels), lookOf);
    top += height + 2;
  }
  drawEvents(pen, run, (time) => LEFT + ((time - view.start) / span) * across, width);
  const percent = (seconds) => `${(100 * seconds) / run.duration}%`;
  Object.assign($("#overview .window").style, { left: percent(view.start), width: percent(span) });
});

painters.time.push((run) => {
  const shares = { "#overview": view.time / run.duration, "#scrubber": (view.time - view.start) / (view.end - view.start) };
  for (const [id, share] of Object.entries(shares)) {
    $(`${id} .cursor`).style.transform = `translateX(${1 + share * ($(id).clientWidth - 2)}px)`;
  }
});

onDrag($("#overview"), () => (share) => setTime(share * view.run.duration));

onDrag($("#scrubber"), (press, pressed) => {
  const [start, span] = [view.start, view.end - view.start];
  if (press.shiftKey) return (share) => setWindow(start + (pressed - share) * span, span, start + pressed * span);
  return (share) => setTime(view.start + share * span);
});

// On the whole card, because the legends' buttons lie over the scrubber.
$("#charts").addEventListener("wheel", (event) => {
  event.preventDefault();
  const [span, unit] = [view.end - view.start, event.deltaMode ? 30 : 1];
  const pointed = view.start + shareOf($("#scrubber"), event) * span;
  if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) setWindow(view.start + (span * unit * event.deltaX) / 800, span);
  else zoom(Math.exp((unit * event.deltaY) / 400), pointed);
}, { passive: false });
