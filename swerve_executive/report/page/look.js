// Colours, number formats, and the few ways in which things get onto the page. Text only ever goes in as text.

const INK = "#1c2430", SOFT = "#5d6878", ALARM = "#c62828";
const FONT = '11px system-ui, "Segoe UI", Roboto, "Liberation Sans", sans-serif';

// Fill and text. Where one pixel holds several phases, the later in this list shows.
const PHASES = {
  idle: ["#e3e7ed", INK], drive: ["#a9cdf2", INK], rotate: ["#93dbd0", INK], park: ["#c9c2b6", INK],
  modules: ["#c6dd8f", INK], reverse: ["#c7a9ee", INK], stop: ["#ffdf7e", INK], align: ["#fb9a4b", INK],
  waiting: ["#7b8594", "#fff"], disabled: ["#454f5e", "#fff"], fault: [ALARM, "#fff"], emergency_stop: ["#6d1030", "#fff"],
};
const phaseColours = (phase) => PHASES[phase] ?? PHASES.idle;
// Each kind of thing that holds the robot back has a colour, and what it would take to be quicker.
const CAUSES = [
  [/ does not follow$/, "#ef9a9a", "no limit is at fault: check the joint's power, wiring and mechanics"],
  [/steering lags$|^tracking\./, "#f3b9cf", "the real steering is late: set steering.lag, or tune its motor"],
  [/wheel lags$/, "#f3b9cf", "the real wheel is late: set wheel.lag, or tune its motor"],
  [/^(fault|emergency stop|no good command)$/, "#ef9a9a", ""],
  [/^task\./, "#d9c7f3", "an option of this task: its sender can raise it"],
  [/^obstacles\./, "#f6c6a8", "something is in the way, or no sensor looks there"],
  [/^floor\./, "#e0cfa8", "the tyres would skid: only more grip helps"],
  [/centre_of_mass$|load_margin$/, "#e0cfa8", "a wheel would lift: lower the load, or widen the base"],
  [/steering\.[^.]*$/, "#ffc978", "raise it if the steering motors can do more"],
  [/wheel\.[^.]*$/, "#b5e0b0", "raise it if the drive motors and the tyres' grip can do more"],
  [/^body\./, "#cfdbec", "a setting, not a motor: raise it if the load allows"],
  [/^/, "#e3e7ed", ""],
];
const causeKind = (name) => CAUSES.find(([pattern]) => pattern.test(name));
const causeColour = (name) => causeKind(name)[1];
const causeAdvice = (name) => causeKind(name)[2];
const MODULE_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#b4509a", "#b58900", "#3aa0dc", "#555555", "#7b52d1"];
const moduleColour = (m) => MODULE_COLOURS[m % MODULE_COLOURS.length];

const $ = (selector) => document.querySelector(selector);
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** Scroll a box, and not the page, so that an item in it shows under a header of this height, and no further. */
function keepInSight(box, item, header = 0) {
  if (!item) return;
  const [outer, inner] = [box.getBoundingClientRect(), item.getBoundingClientRect()];
  box.scrollTop += Math.min(inner.top - outer.top - header, Math.max(0, inner.bottom - outer.bottom + 2));
}

function paintChip(chip, phase) {
  [chip.style.background, chip.style.color] = phaseColours(phase);
  return chip;
}

function fixed(value, digits = 2) {
  return Number.isNaN(value) ? "–" : value.toFixed(digits).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
}

/** 12.34 s, or 5:07.20 in a run of some minutes. */
function timeText(time, digits = 2, run = view.run) {
  if (run.duration < 120) return `${time.toFixed(digits)} s`;
  const rounded = Number(time.toFixed(digits));
  return `${Math.floor(rounded / 60)}:${(rounded % 60).toFixed(digits).padStart(digits ? digits + 3 : 2, "0")}`;
}

const secondsText = (seconds) => `${seconds.toFixed(2)} s`;
const plural = (count, word) => `${count.toLocaleString("en")} ${word}${count === 1 ? "" : "s"}`;

/** The first of 1, 2, 5, 10, 20… or 0.5, 0.2… that is at least `size`. */
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= size * 0.999);
}

/** A cleared context that draws in CSS pixels, and the canvas's size in them. */
function clearCanvas(canvas) {
  const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, window.devicePixelRatio];
  [canvas.width, canvas.height] = [Math.max(1, width * ratio), Math.max(1, height * ratio)];
  const pen = Object.assign(canvas.getContext("2d"), { font: FONT, textBaseline: "middle", lineJoin: "round" });
  pen.scale(ratio, ratio);
  return { pen, width, height };
}

function stroke(pen, points, colour, width = 1, dash = []) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).setLineDash(dash);
  pen.stroke();
  pen.setLineDash([]);
}

function dot(pen, [x, y], radius, fill, edge = "#fff") {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: fill, strokeStyle: edge, lineWidth: 1.5 }).fill();
  pen.stroke();
}

function label(pen, text, [x, y], colour = SOFT, textAlign = "left") {
  Object.assign(pen, { fillStyle: colour, textAlign }).fillText(text, x, y);
}

/** The text, cut short to this many pixels; nothing, if too little of it would be left. */
function fitted(pen, text, room) {
  if (pen.measureText(text).width <= room) return text;
  let letters = Math.min(text.length, Math.floor(room / 3));
  while (letters > 3 && pen.measureText(`${text.slice(0, letters)}…`).width > room) letters--;
  return letters > 3 ? `${text.slice(0, letters)}…` : "";
}

/** A text at each end of a line. The left one gives way. */
function labelEdges(pen, width, y, left, right) {
  label(pen, right, [width - 8, y], SOFT, "right");
  label(pen, fitted(pen, left, width - 24 - pen.measureText(right).width), [8, y]);
}
