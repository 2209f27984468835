// What is said of the run as a whole: its halts and hesitations, what held it back, its events and its parameters.

const HALTS = { fault: "fault", "emergency stop": "emergency stop", "failed task": "failed task", "no good command": "lost command" };

function troubleText(run) {
  const troubles = run.transitions.filter((one) => one.trouble);
  const halts = Object.entries(HALTS).map(([halt, word]) => [troubles.filter((one) => one.halt === halt).length, word]);
  const others = troubles.filter((one) => !one.halt);
  const stood = others.reduce((sum, one) => sum + one.stood, 0);
  const hesitations = others.length ? [plural(others.length, "hesitation") + (stood ? `, standing for ${stood.toFixed(1)} s` : "")] : [];
  return [...halts.filter(([count]) => count).map(([count, word]) => plural(count, word)), ...hesitations].join(", ") || "no hesitation";
}

painters.run.push((run) => {
  const thinning = run.stride > 1 ? `, 1 in ${run.stride} drawn` : "";
  setText($("#facts"), `${timeText(run.duration, 1)} · ${plural(run.ticks, "tick")} at ${run.rate} Hz${thinning} · ${plural(run.transitions.length, "transition")}`);
  setText($("#miss"), worstMissText(run));
  setText($("#hesitations"), troubleText(run));
  $("#hesitations").classList.toggle("alarm", run.transitions.some((one) => one.halt));
  $("#previous").disabled = $("#next").disabled = !run.transitions.some((one) => one.trouble);
});

painters.run.push((run) => {
  $("#totals").replaceChildren(...run.causes.map(([name, setting, seconds]) => {
    const { box, bar, value } = gauge(name);
    Object.assign(bar.style, { width: `${(100 * seconds) / run.causes[0][2]}%`, background: causeColour(name) });
    box.title = causeLine([name, setting, seconds]);
    value.append(secondsText(seconds));
    return box;
  }), run.causes.length ? "" : "Nothing did.");
  const event = ([time, text]) =>
    element("div", { className: "event", onclick: () => showMoment(time) }, element("small", {}, `${timeText(time)} `), text);
  const [heading, list] = [element("h2", {}, run.events.length > PAGE ? `The first ${PAGE} events` : "Events"), element("div")];
  fillList(list, run.events.slice(0, PAGE).map(event));
  $("#events").replaceChildren(run.events.length ? heading : "", list);
  const row = ([name, value]) => element("tr", {}, element("td", {}, name), element("td", {}, value));
  $("#parameters").replaceChildren(...Object.entries(run.parameters).map(row));
});
