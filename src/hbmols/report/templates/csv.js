// Downloads. The user's text must come from a shop's `csv`, where none of it can be a formula.

function csvField(value) {
  const text = String(value ?? "");
  // Semicolons and tabs part the fields in some countries' spreadsheets.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function downloadCsv(rows, label) {
  const lines = rows.map((row) => `${row.map(csvField).join(",")}\r\n`);
  // Excel needs the byte-order mark to read UTF-8.
  const file = new Blob(["\ufeff", ...lines], { type: "text/csv;charset=utf-8" });
  const stem = RUN.name.replace(/\.\w{3,4}$/, "").slice(0, 60);
  const download = `${`${stem} ${label}`.trim().replace(/[^\p{L}\p{N}_]+/gu, "-")}.csv`;
  const link = element("a", { href: URL.createObjectURL(file), download });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
