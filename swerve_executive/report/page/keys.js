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

const ACTIONS = [
  ["#play", [" "], () => setPlaying(!view.playing)],
  ["#next", ["n"], () => stepHesitation(1)],
  ["#previous", ["p"], () => stepHesitation(-1)],
  ["#zoom-in", ["+", "="], () => zoom(0.5)],
  ["#zoom-out", ["-"], () => zoom(2)],
  ["#zoom-all", ["0"], () => setWindow(0, view.run.duration)],
  [null, ["g"], () => showMoment(view.run.gaps.sent.time)],
  [null, ["m"], () => showMoment(view.run.gaps.measured.time)],
  [null, ["arrowright"], (event) => stepTime(1, event)],
  [null, ["arrowleft"], (event) => stepTime(-1, event)],
  [null, ["home"], () => setTime(0)],
  [null, ["end"], () => setTime(view.run.duration)],
  [null, ["escape"], () => ($("details").open = false)],
];

const isPlain = (event) => !(event.ctrlKey || event.metaKey || event.altKey);

function connectKeys() {
  for (const [button, , action] of ACTIONS) if (button) $(button).onclick = action;
  document.addEventListener("pointerdown", () => (tabbing = false));
  document.addEventListener("keydown", (event) => {
    tabbing ||= event.key === "Tab";
    const action = ACTIONS.find(([, keys]) => keys.includes(event.key.toLowerCase()))?.[2];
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
