// The buttons and the keyboard. A handler cancels only the keys that it acts on, so the browser's own keep working.

let tabbing = false; // whether the reader reached the focused control by Tab, and so expects Space to work it

function stepHesitation(direction) {
  const troubles = view.run.transitions.filter((one) => one.trouble);
  if (direction < 0) troubles.reverse();
  const next = troubles.find((one) => direction * (one.focus - view.run.t[view.row]) > 2e-4) ?? troubles[0];
  if (next) showTransition(next);
}

function stepTime(direction, { shiftKey }) {
  const { t, rows } = view.run;
  setTime(shiftKey ? view.time + direction : t[clamp(view.row + direction, 0, rows - 1)]);
}

const popups = () => [...document.querySelectorAll("details")];
const closePopups = (unlessHolding) => popups().forEach((popup) => popup.contains(unlessHolding) || (popup.open = false));

// Each action's button, keys, name for the keys, description and function.
const ACTIONS = [
  ["#play", [" "], "Space", "Play or pause", () => setPlaying(!view.playing)],
  ["#next", ["n"], "N", "Next hesitation", () => stepHesitation(1)],
  ["#previous", ["p"], "P", "Previous hesitation", () => stepHesitation(-1)],
  [null, ["arrowright"], "→", "Next tick; with Shift, one second on", (event) => stepTime(1, event)],
  [null, ["arrowleft"], "←", "Previous tick; with Shift, one second back", (event) => stepTime(-1, event)],
  [null, ["home"], "Home", "Start of the run", () => setTime(0)],
  [null, ["end"], "End", "End of the run", () => setTime(view.run.duration)],
  [null, ["g"], "G", "Widest gap between asked and sent", () => showMoment(view.run.gaps.sent.time)],
  [null, ["m"], "M", "Widest gap between sent and measured", () => showMoment(view.run.gaps.measured.time)],
  ["#zoom-in", ["+", "="], "+", "Zoom in", () => zoom(0.5)],
  ["#zoom-out", ["-"], "−", "Zoom out", () => zoom(2)],
  ["#zoom-all", ["0"], "0", "Show the whole run", () => setWindow(0, view.run.duration)],
  [null, ["?"], "?", "Show or hide this list", () => (closePopups($("#help")), ($("#help").open = !$("#help").open))],
  [null, ["escape"], "Esc", "Close this list or the parameters", () => closePopups(null)],
];
const OTHER_CONTROLS = [
  ["Tab, ↑ ↓, Enter", "Reach a control, go through a list, and choose"],
  ["Drag", "On the plots: move the cursor; with Shift, pan"],
  ["Wheel", "Zoom the plots or the robot"],
  ["Click", "A plot's title folds it; a module's name plots it alone; a column's header sorts the table"],
];

const isPlain = (event) => !(event.ctrlKey || event.metaKey || event.altKey);

function connectKeys() {
  for (const [button, , , , action] of ACTIONS) if (button) $(button).onclick = action;
  const rows = [...ACTIONS.map(([, , name, description]) => [name, description]), ...OTHER_CONTROLS];
  $("#keys").append(...rows.map((cells) => element("tr", {}, ...cells.map((text) => element("td", {}, text)))));
  document.addEventListener("pointerdown", () => (tabbing = false));
  // A popup closes when the reader leaves it, so that it never hides the control that has the focus.
  for (const type of ["focusin", "pointerdown"]) document.addEventListener(type, ({ target }) => closePopups(target));
  document.addEventListener("keydown", (event) => {
    tabbing ||= event.key === "Tab";
    const action = ACTIONS.find(([, keys]) => keys.includes(event.key.toLowerCase()))?.[4];
    if (!action || !isPlain(event) || (event.key === " " && tabbing && event.target.matches("button, select, summary"))) return;
    event.preventDefault();
    action(event);
  });
}

/** Make a list one stop for Tab: up and down go through its items, and Enter clicks one. It keeps the focus if it had it. */
function fillList(list, items) {
  const focused = list.contains(document.activeElement);
  items.forEach((item, n) => {
    item.tabIndex = n ? -1 : 0;
    item.addEventListener("focus", () => items.forEach((one) => (one.tabIndex = one === item ? 0 : -1)));
    item.addEventListener("keydown", (event) => {
      const chosen = { ArrowUp: items[n - 1], ArrowDown: items[n + 1], Enter: item }[event.key];
      if (!chosen || !isPlain(event)) return;
      event.preventDefault();
      chosen.focus();
      chosen.click();
    });
  });
  list.replaceChildren(...items);
  if (focused) items[0].focus({ preventScroll: true });
}
