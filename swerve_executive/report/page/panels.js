// What is said in words at the cursor: the reason, the tree, and how much of each limit is in use.

const YEAR_2001 = 1e9; // s: a clock past this tells the date

function gauge(name) {
  const [bar, value] = [element("div", { className: "bar" }), element("span")];
  return { name, bar, value, box: element("div", { className: "gauge", title: name }, bar, element("code", {}, name), value) };
}

function clockText(run, row) {
  const clock = run.t[row] + (applying(run.clocks, run.t[row]) ?? 0);
  if (clock > YEAR_2001) return new Date(clock * 1000).toLocaleString("sv");
  return Math.abs(clock - run.t[row]) > 1e-3 ? `clock ${clock.toFixed(2)} s` : "";
}

painters.time.push((run, row) => {
  const [phase, state, reason, limit] = ["phase", "state", "reason", "limit"].map((name) => run.word(name, row));
  setText($("#time"), timeText(run.t[row]));
  setText($("#clock"), clockText(run, row));
  setText(paintChip($("#phase"), phase), state === "active" || state === phase ? phase : `${phase} · ${state}`);
  $("#why").style.borderLeftColor = phaseColours(phase)[0];
  setText($("#reason"), reason || (limit ? "On its way to the command" : "Doing as it was told"));
  $("#reason").classList.toggle("none", !reason);
  setText($("#warning"), run.word("warning", row));
  const value = applying(run.configs, run.t[row]).settings[limit];
  setText($("#limit"), value ? `${limit} = ${value}` : limit);
  setText($("#advice"), state === "active" ? limitGroup(limit)[2] : "the limit that it brakes at");
  $("#held").hidden = !limit;
});

painters.run.push((run) => {
  $("#tree").replaceChildren(...run.tree.map((node) => {
    const item = element("li", {}, node.name, element("small"));
    item.style.marginLeft = `${node.depth * 11}px`;
    item.toggleAttribute("data-leaf", node.leaf);
    return item;
  }));
});

painters.time.push((run, row) => {
  const visited = new Map(run.word("tree", row).map((number) => run.words.node[number]).map(([place, ...rest]) => [place, rest]));
  const list = $("#tree");
  run.tree.forEach((node, place) => {
    const [item, [status, message = ""] = []] = [list.children[place], visited.get(place)];
    if (status) item.className = status;
    else item.removeAttribute("class");
    setText(item.lastChild, message === node.name.toLowerCase() ? "" : message);
    item.title = [node.kind, node.options, status?.toLowerCase() ?? "not ticked", message].filter(Boolean).join(" · ");
  });
  keepInSight(list, list.querySelector(".RUNNING[data-leaf]"), 0);
});

/** Scroll a box, and not the page, so that an item in it shows under a header of this height. */
function keepInSight(box, item, header) {
  if (!item) return;
  const [outer, inner] = [box.getBoundingClientRect(), item.getBoundingClientRect()];
  if (inner.top < outer.top + header || inner.bottom > outer.bottom) box.scrollTop += inner.top - outer.top - outer.height / 2;
}

let gauges = [];

painters.run.push((run) => {
  gauges = Object.keys(run.columns).filter((name) => name.startsWith("share.")).map((name) => gauge(name.slice(6)));
  $("#gauges").replaceChildren(...gauges.map(({ box }) => box));
});

painters.time.push((run, row) => {
  for (const { name, box, bar, value } of gauges) {
    const share = run.columns[`share.${name}`][row];
    bar.style.width = `${100 * Math.min(1, share)}%`;
    setText(value, `${fixed(100 * share, 0)}%`);
    box.classList.toggle("full", share > 0.94);
    box.classList.toggle("binding", run.word("limit", row).endsWith(name));
  }
});
