// What the board tells the planner: one message at a time, and whether it is at work.

const NOTE_MS = 7000;
let [noteTimer, waitingFor] = [0, 0];

/** A `kind` is "note", which goes by itself, or "result" or "refusal", which stay. */
function say(kind, words, action = null) {
  clearTimeout(noteTimer);
  const close = button("×", hush, { className: "close", ariaLabel: "Close this message" });
  fill(byId("message"), node("div", kind, node("div", "words", words), action, close));
  if (kind === "note") noteTimer = setTimeout(hush, NOTE_MS);
}

const hush = () => fill(byId("message"));

/** Marks the page, and perhaps a control, as busy until the task ends. */
async function whileBusy(task, control = null) {
  const mark = (step) => document.body.setAttribute("aria-busy", (waitingFor += step) > 0);
  mark(1);
  control?.classList.add("working");
  try {
    return await task();
  } finally {
    control?.classList.remove("working");
    mark(-1);
  }
}

/** Runs what the planner asked for, and says so if it is refused. */
async function attempt(task, control = null) {
  if (control?.classList.contains("working")) return;
  try {
    await whileBusy(task, control);
  } catch (error) {
    if (error instanceof Refusal) return say("refusal", error.message);
    say("refusal", `This page has a fault (${error.message}). Your work is saved: reload it.`);
    throw error;
  }
}

/** The parts of what a change costs, as the server has worded them. */
function costInFull({ text, changes, moved, late, onTime }) {
  return [
    changes.length ? changeList(changes) : node("p", "", text),
    late.length && node("p", "worse", `Now late: ${someOf(late)}`),
    onTime.length && node("p", "better", `Now on time: ${someOf(onTime)}`),
    moved && changes.length && hint(`${formatCount(moved, "step")} with another start or machine`),
  ];
}

/** From the answer to a change of a plan. */
function sayCost({ cost, state, plan }, title = state.undo) {
  const notices = entryOf(plan.ref).notices.map((text) => node("p", "worse", text));
  const words = [node("strong", "", title), ...(cost ? costInFull(cost) : []), ...notices];
  say(
    "result",
    words,
    button("Undo", () => goThroughHistory("undo")),
  );
}

/** `way` is "undo" or "redo". */
async function goThroughHistory(way) {
  const change = server.state[way];
  if (!change) return;
  await send(way);
  say("note", `${way === "undo" ? "Undone" : "Done again"}: ${change}`);
}

function showConnection() {
  byId("connection").hidden = !server.problem;
  byId("connection").textContent =
    server.problem === "restarted"
      ? "The board was started anew, with a new address. Your work is saved: open that address."
      : "The board does not answer. Your work is saved: start hbmols app again, in the same folder.";
}
