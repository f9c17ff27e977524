// Wires the header, and starts the board.

for (const link of document.querySelectorAll("[data-screen]")) {
  link.onclick = (event) => {
    event.preventDefault();
    hush();
    goTo(link.dataset.screen);
  };
}
byId("plan").onchange = ({ target }) => goTo(currentScreen(), { plan: target.value });
onPress(byId("to-working-plan"), () => goTo(currentScreen(), { plan: null }));
onPress(byId("first-search"), () => startSearch(currentRef()));
for (const way of ["undo", "redo"]) onPress(byId(way), () => goThroughHistory(way));

addEventListener("keydown", (event) => {
  const way = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key?.toLowerCase()];
  const isTyping = event.target.closest('dialog, input:not([type="checkbox"])');
  if (!way || !(event.ctrlKey || event.metaKey) || isTyping) return;
  event.preventDefault();
  byId(way).click();
});

// A button that a running search replaces between press and release would lose its click.
const CLICK_MS = 500;
let pressedUntil = 0;
addEventListener("pointerdown", () => (pressedUntil = performance.now() + CLICK_MS), true);
addEventListener("pointerup", () => (pressedUntil = 0), true);
server.addEventListener("state", () =>
  performance.now() < pressedUntil ? setTimeout(refresh, CLICK_MS) : refresh(),
);
server.addEventListener("connection", showConnection);
server.addEventListener("elsewhere", () =>
  say("result", "The board was changed in another tab. This tab now shows that change."),
);
addEventListener("popstate", refresh);
addEventListener("focus", poll);
// A pattern in a hidden chart would paint nothing in the others.
byId("patterns").append(hatching());
whileBusy(poll);
