// Moves through time on the HTML report of a run: play, pause, zoom, drag and jump to a moment.
// `view` holds the time cursor and the visible range of time (the "window"), which all the plots share.
// When either changes, the parts of the page are redrawn at the next animation frame.

const view = { run: null, time: 0, row: 0, start: 0, end: 1, playing: false };

// Each part of the page adds what it does for a new run, a new size, a new window and a new time, in that order.
const painters = { run: [], size: [], window: [], time: [] };
const STAGES = Object.keys(painters);
let stale = STAGES.length;

function repaint(stage) {
  if (stale === STAGES.length) requestAnimationFrame(paint);
  stale = Math.min(stale, STAGES.indexOf(stage));
}

function paint() {
  const stages = STAGES.slice(stale);
  stale = STAGES.length;
  for (const stage of stages) for (const painter of painters[stage]) painter(view.run, view.row);
}

const allowedSpan = (span) => Math.min(view.run.duration, Math.max(10 / view.run.rate, span));
const inWindow = (time) => time >= view.start - 1e-6 && time <= view.end + 1e-6;

/** The cursor is never left outside the window: it then goes to the time `pointed` at, or else rides the edge. */
function setWindow(start, span, pointed = view.time) {
  span = allowedSpan(span);
  view.start = clamp(start, 0, view.run.duration - span);
  view.end = view.start + span;
  if (!inWindow(view.time)) setTime(clamp(pointed, view.start, view.end));
  repaint("window");
}

/** Move the cursor. If it leaves the window, the window follows, with the cursor at this share of its width. */
function setTime(time, share = 0.5) {
  view.time = clamp(time, 0, view.run.duration);
  view.row = view.run.rowAt(view.time);
  const span = view.end - view.start;
  if (!inWindow(view.time)) setWindow(view.time - share * span, span);
  repaint("time");
}

function zoom(factor, about = view.time) {
  const [before, span] = [view.end - view.start, allowedSpan((view.end - view.start) * factor)];
  setWindow(about - ((about - view.start) * span) / before, span, about);
}

/** Show a stretch of time with some of what surrounds it. */
function showStretch(start, seconds, time) {
  const margin = Math.max(1.5, seconds * 0.6);
  setWindow(start - margin, seconds + 2 * margin);
  setTime(time);
}

const LONGEST_SHOWN = 30; // s of a transition

function showTransition({ start, seconds, focus }, time = focus) {
  showStretch(Math.max(start, time - LONGEST_SHOWN / 2), Math.min(seconds, LONGEST_SHOWN), time);
}

const showMoment = (time) => showStretch(time - 0.5, 1, time);

let playRequest = 0;

function setPlaying(playing) {
  cancelAnimationFrame(playRequest);
  view.playing = playing;
  setText($("#play"), playing ? "Pause" : "Play");
  if (!playing) return;
  if (view.time >= view.run.duration) setTime(0);
  let last = null;
  playRequest = requestAnimationFrame(function step(now) {
    playRequest = requestAnimationFrame(step);
    setTime(view.time + (Math.min(250, now - (last ?? now)) / 1000) * Number($("#speed").value), 0.05);
    last = now;
    if (view.time >= view.run.duration) setPlaying(false);
  });
}

/** Call `drag` with the pointer's share of the element's width, from the press until the release. */
function onDrag(target, drag) {
  target.onpointerdown = (press) => {
    if (press.button) return;
    target.setPointerCapture(press.pointerId);
    const move = drag(press, shareOf(target, press));
    target.onpointermove = (event) => move(shareOf(target, event));
    target.onpointermove(press);
  };
  target.onlostpointercapture = () => (target.onpointermove = null);
}

function shareOf(target, { clientX }) {
  const { left, width } = target.getBoundingClientRect();
  return clamp((clientX - left) / width, 0, 1);
}
