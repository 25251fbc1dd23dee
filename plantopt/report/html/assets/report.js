"use strict";
// Searching, sorting and folding. Without this script, every table shows in full.
const FIRST_ROWS = Number(document.body.dataset.firstRows);
const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const buttons = new Map();
const texts = new WeakMap();

// A long table shows its first rows until more are asked for. It prints whole.
function cut(table) {
  const rows = [...table.tBodies[0].rows].filter((row) => !row.hidden);
  const isCut = rows.length > FIRST_ROWS + 5 && !table.dataset.whole;
  rows.forEach((row, at) => row.classList.toggle("cut", isCut && at >= FIRST_ROWS));
  buttons.get(table).hidden = !isCut;
  buttons.get(table).textContent = `Show all ${rows.length.toLocaleString("en")} rows`;
}

function sort(table, heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  all("th", table).forEach((other) => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keyed = [...table.tBodies[0].rows].map((row) => {
    const cell = row.cells[heading.cellIndex];
    const text = cell.dataset.o ?? cell.textContent;
    return { row, text, number: Number(cell.dataset.o) };
  });
  const compare = (a, b) =>
    Number.isNaN(a.number - b.number) ? collator.compare(a.text, b.text) : a.number - b.number;
  // Empty cells go last either way.
  keyed.sort((a, b) => (a.text === "") - (b.text === "") || sign * compare(a, b));
  const body = make("tbody");
  keyed.forEach(({ row }) => body.append(row));
  table.tBodies[0].replaceWith(body);
  cut(table);
}

function textOf(row) {
  if (!texts.has(row)) {
    // A date is also found as 2027-03-01.
    const shown = (cell) => `${cell.textContent} ${cell.matches(".n0") ? cell.dataset.o : ""}`;
    texts.set(row, folded([...row.cells].map(shown).join(" ")));
  }
  return texts.get(row);
}

function search(section, query, label) {
  const words = folded(query).split(/\s+/).filter(Boolean);
  let found = 0;
  for (const table of all("table.data", section)) {
    for (const row of table.tBodies[0].rows) {
      row.hidden = !words.every((word) => textOf(row).includes(word));
      found += !row.hidden;
    }
    if (table.tFoot) table.tFoot.hidden = words.length > 0;
    cut(table);
  }
  for (const fold of all("details", section).filter((each) => each.querySelector("table.data"))) {
    fold.dataset.was ??= fold.open;
    fold.hidden = words.length > 0 && !fold.querySelector("table.data tbody tr:not([hidden])");
    fold.open = words.length > 0 || fold.dataset.was === "true";
    if (!words.length) delete fold.dataset.was;
  }
  const rows = `${found.toLocaleString("en")} ${found === 1 ? "row matches" : "rows match"}`;
  label.textContent = words.length ? `${rows} \u201c${query.trim()}\u201d` : "";
  label.parentElement.classList.toggle("active", words.length > 0);
}

for (const table of all("table.data")) {
  const more = make("button", { className: "more", type: "button" });
  more.addEventListener("click", () => {
    table.dataset.whole = "yes";
    cut(table);
  });
  table.parentElement.append(more);
  buttons.set(table, more);
  for (const heading of all("th", table)) {
    heading.tabIndex = 0;
    heading.addEventListener("click", () => sort(table, heading));
    heading.addEventListener("keydown", ({ key }) => key === "Enter" && sort(table, heading));
  }
  cut(table);
}

for (const section of all("section[data-search]")) {
  const box = make("div", { className: "search" });
  const label = make("span", { role: "status" });
  const ariaLabel = `Search ${section.firstElementChild.textContent}`;
  const input = make("input", { type: "search", placeholder: "Search", ariaLabel });
  input.addEventListener("input", () => search(section, input.value, label));
  box.append(label, input);
  section.firstElementChild.after(box);
}

function unfold(anchor) {
  const target = document.getElementById(anchor.slice(1));
  if (target?.matches("details")) Object.assign(target, { open: true, hidden: false });
}
addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link) unfold(link.getAttribute("href"));
});
unfold(location.hash);

let closed = [];
addEventListener("beforeprint", () => {
  closed = all("details:not([open])");
  closed.forEach((fold) => (fold.open = true));
});
addEventListener("afterprint", () => closed.forEach((fold) => (fold.open = false)));
