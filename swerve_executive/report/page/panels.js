// What is said in words at the cursor: the reason, the tree, the signals, and how much of each limit is in use.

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

/** What holds this tick back, and what to make of it. A joint that does not follow comes before any limit. */
function heldBy(run, row) {
  const [state, lateJoint, cause] = ["state", "late_joint", "cause"].map((name) => run.word(name, row));
  if (lateJoint) return [lateJoint, causeAdvice(lateJoint)];
  const limit = state === "active" ? cause : run.word("limit", row);
  const value = applying(run.configs, run.t[row]).settings[limit];
  return [value ? `${limit} = ${value}` : limit, state === "active" ? causeAdvice(limit) : "the limit that it brakes at"];
}

painters.time.push((run, row) => {
  const [phase, state, reason, task] = ["phase", "state", "reason", "task"].map((name) => run.word(name, row));
  const [held, advice] = heldBy(run, row);
  setText($("#time"), timeText(run.t[row]));
  setText($("#clock"), clockText(run, row));
  setText(paintChip($("#phase"), phase), state === "active" || state === phase ? phase : `${phase} · ${state}`);
  $("#why").style.borderLeftColor = phaseColours(phase)[0];
  const [result, step] = [resultAt(run, run.t[row]), run.word("step", row)];
  const next = result && run.transitions.find((one) => one.start > result.start);
  const miss = result?.outcome === "done" && !(next?.start <= run.t[row]) ? `Task done. Miss: ${bothText((source) => result.figures[source]?.miss)}` : "";
  const plain = task !== "running" ? miss : step ? `Mission step: ${step}` : "On its way to the goal";
  setText($("#reason"), reason || plain || (held ? "On its way to the command" : "Doing as it was told"));
  $("#reason").classList.toggle("none", !reason);
  const sender = run.word("sender", row).startsWith("from") ? `Command ${run.word("sender", row)}` : "";
  setText($("#sender"), sender);
  setText($("#warning"), run.word("warning", row));
  setText($("#limit"), held);
  setText($("#advice"), advice);
  $("#held").hidden = !held;
  $("#words").className = "";
  $("#words").classList.toggle("tight", $("#words").scrollHeight > $("#words").clientHeight);
});

let [runningLeaf, shownNodes, shownMission] = [null, [], null];

/** Lists the executive's tree, and below it the tree of a mission, if one is given. */
function listNodes(run, mission) {
  [shownNodes, shownMission] = [[...run.tree, ...(mission ?? [])], mission];
  $("#tree").replaceChildren(...shownNodes.map((node) => {
    const isMissionRoot = node === mission?.[0];
    const item = element("li", {}, isMissionRoot ? `Mission: ${node.name}` : node.name, element("small"));
    item.style.marginLeft = `${Math.min(node.depth, 10) * 11}px`;
    item.toggleAttribute("data-leaf", node.leaf);
    item.toggleAttribute("data-mission", isMissionRoot);
    return item;
  }));
  [runningLeaf, $("#tree").scrollTop] = [null, 0];
}

painters.run.push((run) => listNodes(run, null));

// Unless the state machine lets the robot move, the tree has no goal and no say, so its messages would mislead.
painters.time.push((run, row) => {
  const mission = run.missions[0]?.[0] <= run.t[row] + 1e-4 ? run.missionTrees[applying(run.missions, run.t[row])] : null;
  if (mission !== shownMission) listNodes(run, mission);
  const [list, state] = [$("#tree"), run.word("state", row)];
  const ticked = state === "active" ? run.word("tree", row).map((number) => run.words.node[number]) : [];
  const visited = new Map(ticked.map(([place, ...rest]) => [place, rest]));
  setText($("#overruled"), state === "active" ? "" : `Overruled by the state machine: ${state.replace("_", " ")}`);
  $("#tree-card h2").hidden = state !== "active";
  shownNodes.forEach((node, index) => {
    const [item, [status, message = ""] = []] = [list.children[index], visited.get(node.place)];
    item.hidden = "inside" in node && visited.get(node.inside)?.[0] !== "RUNNING"; // a task's own nodes, while it runs
    if (status && status !== "INVALID") item.className = status;
    else item.removeAttribute("class");
    setText(item.lastChild, message === node.name.toLowerCase() ? "" : message);
    item.title = [node.kind, node.options, status?.toLowerCase() ?? "no say in this tick", message].filter(Boolean).join(" · ");
  });
  const leaf = [...list.querySelectorAll(".RUNNING[data-leaf]")].at(-1) ?? null;
  if (leaf !== runningLeaf) [runningLeaf, list.scrollTop] = [leaf, 0];
  keepInSight(list, leaf);
});

painters.time.push((run, row) => {
  const said = run.signals.map(({ name, column, switch: isSwitch }) => {
    const value = run.columns[column][row];
    return `${name} = ${Number.isNaN(value) ? "–" : isSwitch ? Boolean(value) : Number(value.toPrecision(4))}`;
  });
  setText($("#signals"), said.length ? `Signals: ${said.join(", ")}` : "");
});

let gauges = [];

painters.run.push((run) => {
  gauges = Object.keys(run.columns).filter((name) => name.startsWith("share.")).map((name) => gauge(name.slice(6)));
  $("#gauges").replaceChildren(...gauges.map(({ box }) => box));
});

painters.time.push((run, row) => {
  const limit = run.word(run.word("state", row) === "active" ? "cause" : "limit", row);
  for (const { name, box, bar, value } of gauges) {
    const share = run.columns[`share.${name}`][row];
    bar.style.width = `${100 * Math.min(1, share)}%`;
    setText(value, `${fixed(100 * share, 0)}%`);
    box.classList.toggle("full", share > 0.94);
    box.classList.toggle("binding", !run.word("late_joint", row) && limit.endsWith(name));
  }
  const shareOfGauge = ({ name }) => run.columns[`share.${name}`][row];
  const fullest = gauges.reduce((most, one) => (shareOfGauge(one) > shareOfGauge(most) ? one : most), gauges[0]);
  keepInSight($("#gauges"), $("#gauges .binding") ?? fullest?.box);
});
