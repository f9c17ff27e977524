// Talks to the board's server, and holds its latest state.

const POLL_MS = { searching: 400, idle: 2500 };
const TOKEN = new URLSearchParams(location.search).get("token") ?? "";

/** What the server would not do. `answer` is its JSON, and a `status` of 0 means no answer. */
class Refusal extends Error {
  constructor(status, answer) {
    super(answer.error);
    Object.assign(this, { status, answer });
  }
}

/** It sends "state", "elsewhere" when another tab has made a change, and "connection". */
const server = Object.assign(new EventTarget(), { state: null, problem: null });

const entries = () => [server.state.main, ...server.state.scenarios].filter(Boolean);
const entryOf = (ref) => entries().find((entry) => entry.ref === ref);
const releaseOf = (ref) => server.state.releases.find((release) => release.ref === ref);
const downloadAddress = (ref, kind) =>
  `/api/plans/${ref}/download/${kind}?${new URLSearchParams({ token: TOKEN })}`;

function noteConnection(problem) {
  if (problem === server.problem) return;
  server.problem = problem;
  server.dispatchEvent(new Event("connection"));
}

async function request(method, path, body) {
  const headers = { "X-Token": TOKEN };
  if (method !== "GET") headers["X-Revision"] = server.state.revision;
  if (body && !(body instanceof FormData)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  const response = await fetch(`/api/${path}`, { method, headers, body }).catch(() => {
    noteConnection("silent");
    throw new Refusal(0, { error: "The board does not answer, so this was not done." });
  });
  noteConnection(response.status === 401 ? "restarted" : null);
  const answer = await response.json().catch(() => ({
    error: `The board could not do this (${response.status} ${response.statusText}).`,
  }));
  if (!response.ok) throw new Refusal(response.status, answer);
  return answer;
}

const get = (path) => request("GET", path);

// Polls and changes take turns, so that a new revision in a poll is another tab's work.
let lastTurn = Promise.resolve();
const inTurn = (task) => (lastTurn = lastTurn.then(task, task));

let pollTimer;
function pollLater() {
  const isSearching = server.state && entries().some((entry) => entry.search?.running);
  clearTimeout(pollTimer);
  pollTimer = setTimeout(poll, isSearching ? POLL_MS.searching : POLL_MS.idle);
}

function takeState(state) {
  const isNew = JSON.stringify(state) !== JSON.stringify(server.state);
  server.state = state;
  if (isNew) server.dispatchEvent(new Event("state"));
  pollLater();
}

function poll() {
  return inTurn(async () => {
    const state = await get("state");
    if (server.state && state.revision !== server.state.revision)
      server.dispatchEvent(new Event("elsewhere"));
    takeState(state);
  }).catch(pollLater);
}

/** Asks for a change. It throws a `Refusal`. */
function send(path, body = {}, method = "POST") {
  return inTurn(async () => {
    try {
      const answer = await request(method, path, body);
      if (answer.plan) keepPlan(answer.plan);
      takeState(answer.state);
      return answer;
    } catch (refusal) {
      if (refusal.status !== 409) throw refusal;
      takeState(await get("state"));
      throw new Refusal(409, {
        error:
          "Another tab changed the board first, so this was not done. " +
          "You now see that change: check it, and try again.",
      });
    }
  });
}

const remove = (path, body) => send(path, body, "DELETE");
