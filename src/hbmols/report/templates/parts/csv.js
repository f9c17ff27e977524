// Downloads, as io/front_csv.py writes its cells and files.

const FORMULA = /^'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;

function csvField(value) {
  if (typeof value !== "string") return String(value ?? "");
  const text = FORMULA.test(value) ? `'${value}` : value;
  // Semicolons and tabs part the fields in some countries' spreadsheets.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function downloadCsv(rows, source, label) {
  const text = rows.map((row) => `${row.map(csvField).join(",")}\n`).join("");
  // Excel needs the byte-order mark to read UTF-8.
  const mark = /[^\0-\x7f]/.test(text) ? "\ufeff" : "";
  const file = new Blob([mark, text], { type: "text/csv;charset=utf-8" });
  const download = `${fileName(source, label)}.csv`;
  const link = element("a", { href: URL.createObjectURL(file), download });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
