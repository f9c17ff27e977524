// Starts searches, and shows how far the one for the plan on show has come.

const MORE_SECONDS = 30;
const USUAL_COMPILE_SECONDS = 25; // only paces the bar, which never fills by it

const searchSeconds = () => Number(address.get("seconds")) || 10;

async function startSearch(ref, seconds = searchSeconds()) {
  hush();
  await send(`plans/${ref}/search`, { seconds });
}

/** After new data or a new start. It tells what of the earlier plan could not be kept. */
async function searchWorkingPlan() {
  const { notices } = server.state.main;
  await startSearch("main");
  await goTo("plans", { plan: null });
  if (notices.length)
    say(
      "result",
      notices.map((text) => node("p", "", text)),
    );
}

/** A search's phase in words, and the share of the bar that it fills. */
function searchProgress({ phase, seconds, budget }) {
  const passed = `${Math.floor(seconds)} s`;
  if (phase === "compiling") {
    const text = `Preparing the search for this computer: ${passed}. This is needed only once for each kind of shop.`;
    return { text, share: 1 - Math.exp((-2 * seconds) / USUAL_COMPILE_SECONDS) };
  }
  if (phase === "searching")
    return {
      text: `Searching for better plans: ${passed} of ${Math.round(budget)} s`,
      share: seconds / budget,
    };
  if (phase === "finishing") return { text: "Working out the plans that were found", share: 1 };
  return { text: "Starting the search", share: 0 };
}

function showSearch(entry) {
  const search = entry?.search;
  const hasFailed = search?.phase === "failed";
  byId("search").hidden = !search?.running;
  byId("search-failed").hidden = !hasFailed;
  if (hasFailed) byId("search-error").textContent = search.error;
  onPress(byId("search-retry"), () => startSearch(entry.ref));
  if (!search?.running) return;
  const { text, share } = searchProgress(search);
  byId("search-text").textContent = text;
  byId("search-progress").value = share;
  onPress(byId("search-more"), () => startSearch(entry.ref, MORE_SECONDS));
  onPress(byId("search-stop"), () => send(`plans/${entry.ref}/stop`));
}
