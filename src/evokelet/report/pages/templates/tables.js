"use strict";
// Tables that sort and filter. Each is unpacked when it is first opened.

const ROWS_AT_ONCE = 100, LONG_TEXT = 32;
const inNaturalOrder = new Intl.Collator("en", {numeric: true}).compare;

// The inverse of publish/tsv.py, for one cell.
function cellText(cell) {
  if (cell.startsWith('"')) cell = cell.slice(1, -1).replaceAll('""', '"');
  return cell.startsWith("'") ? cell.slice(1) : cell;
}

function rounded(cell) {
  const value = Number(cell), size = Math.abs(value);
  if (cell === "" || size === 0) return cell;
  if (size >= 1000) return value.toFixed(0);
  const short = Number(value.toPrecision(4));
  return size < 1e-4 ? short.toExponential() : String(short);
}

// "=Oz" asks for exactly that, "<0.05" or ">=3" compares, and other text may stand anywhere.
function filterOf(typed, isNumber) {
  const [, sign, rest] = typed.replace("−", "-").match(/^\s*([<>]=?|=|)\s*(.*?)\s*$/s);
  const limit = Number(rest.replace(",", "."));
  if (isNumber && sign && !Number.isNaN(limit)) {
    if (rest === "") return () => true;
    if (sign === "=") return cell => cell !== "" && [cell, rounded(cell)].map(Number).includes(limit);
    return cell => cell !== "" && sign.includes("<=>"[1 + Math.sign(cell - limit)]);
  }
  if (sign === "=") return cell => cell === typed.trimStart().slice(1) || cell === rest;
  const wanted = typed.trim().toLowerCase();
  return cell => cell.toLowerCase().includes(wanted);
}

class LiveTable {
  constructor(details, text, note) {
    this.rows = text.split("\n").map(line => line.split("\t").map(cellText));
    this.body = details.querySelector("tbody");
    this.heads = [...details.querySelectorAll("th")];
    this.names = this.heads.map(head => head.textContent);
    this.isNumber = this.heads.map(head => head.classList.contains("n"));
    this.isRounded = this.heads.map(head => head.dataset.type === "number");
    this.sorted = this.rows;
    this.status = details.querySelector(".status");
    this.more = element("button", {onclick: () => this.show(5 * this.count)}, "Show more");
    const box = (ariaLabel, placeholder) =>
      element("input", {type: "search", size: 1, ariaLabel, placeholder, oninput: () => this.show()});
    this.search = box("Search the table", "Search all columns");
    this.filters = this.names.map((name, k) => box(`Filter ${name}`, this.isNumber[k] ? "< > =" : "filter"));
    this.heads.forEach((head, k) => head.replaceChildren(
      element("button", {onclick: () => this.sort(k)}, this.names[k]), this.filters[k]));
    if (note) this.status.before(element("p", {className: "notice"}, note));
    this.status.before(this.search);
    details.append(this.more);
    this.show();
  }

  // Up, then down, then as at first. Empty cells always come last.
  sort(k) {
    const way = {ascending: -1, descending: 0}[this.heads[k].getAttribute("aria-sort")] ?? 1;
    this.heads.forEach(head => head.removeAttribute("aria-sort"));
    this.sorted = this.rows;
    if (way) {
      this.heads[k].setAttribute("aria-sort", way > 0 ? "ascending" : "descending");
      const compare = this.isNumber[k] ? (a, b) => a - b : inNaturalOrder;
      this.sorted = [...this.rows].sort(
        (a, b) => (a[k] === "") - (b[k] === "") || way * compare(a[k], b[k]));
    }
    this.show();
  }

  only(wanted) {
    this.search.value = "";
    this.filters.forEach((box, k) => box.value = this.names[k] in wanted ? `=${wanted[this.names[k]]}` : "");
    this.show();
  }

  show(count = ROWS_AT_ONCE) {
    const words = this.search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const filters = this.filters.flatMap(
      (box, k) => box.value.trim() ? [[k, filterOf(box.value, this.isNumber[k])]] : []);
    const found = this.sorted.filter(row =>
      filters.every(([k, passes]) => passes(row[k])) &&
      words.every(word => row.some(cell => cell.toLowerCase().includes(word))));
    const cell = (text, k) => element(
      "td",
      {className: this.isNumber[k] ? "n" : text.length > LONG_TEXT ? "long" : ""},
      this.isRounded[k] ? rounded(text) : text);
    const shown = document.createDocumentFragment();
    for (const row of found.slice(0, count)) shown.append(element("tr", {}, ...row.map(cell)));
    this.body.replaceChildren(shown);
    this.count = count;
    this.more.hidden = found.length <= count;
    const [some, all] = [found, this.rows].map(rows => rows.length.toLocaleString("en"));
    this.status.textContent =
      `${some} of ${all} rows${this.more.hidden ? "" : `; the first ${count} are shown`}.`;
  }
}

const liveTables = new Map();

function liveTable(details) {
  if (!liveTables.has(details)) {
    const {data, note} = DATA.tables[details.dataset.table];
    const decoder = new TextDecoder("utf-8", {ignoreBOM: true});
    liveTables.set(details, unpack(data).then(bytes => new LiveTable(details, decoder.decode(bytes), note)));
  }
  return liveTables.get(details);
}

if (IS_LIVE) {
  for (const details of document.querySelectorAll("details[data-table]")) {
    details.addEventListener("toggle", () => liveTable(details));
  }
  for (const link of document.querySelectorAll('a[href="#table-quality"]')) {
    link.addEventListener("click", async () => {
      const details = document.getElementById("table-quality");
      details.open = true;
      (await liveTable(details)).only({...link.dataset});
    });
  }
}
