// Brings files to the board: chosen from a list, or dropped on any screen.

async function bringFiles(files, adds = false) {
  if (!files.length) return;
  const form = new FormData();
  for (const file of files) form.append("files", file);
  hush();
  await send(`data/files${adds ? "?add=1" : ""}`, form);
  await goTo("data");
}

for (const chooser of document.querySelectorAll("[data-files]")) {
  chooser.onclick = () => {
    byId("file").dataset.adds = chooser.dataset.files;
    byId("file").click();
  };
}
byId("file").onchange = ({ target }) => {
  const files = [...target.files];
  target.value = ""; // so that tomorrow's file of the same name is a change
  attempt(() => bringFiles(files, target.dataset.adds === "add"));
};

addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  byId("drop").hidden = false;
  byId("drop-adds").hidden = byId("drop-replaces").hidden = !server.state.data.files.length;
  for (const zone of byId("drop").children)
    zone.classList.toggle("aimed-at", zone === event.target);
});
byId("drop").ondragleave = ({ relatedTarget }) => (byId("drop").hidden = !relatedTarget);
addEventListener("drop", (event) => {
  byId("drop").hidden = true;
  const files = [...event.dataTransfer.files];
  if (!files.length) return;
  event.preventDefault();
  attempt(() => bringFiles(files, event.target === byId("drop-adds")));
});
