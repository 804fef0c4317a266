// Filters for the table of parameter sets, or of orders. Without scripts they stay hidden.
const form = document.getElementById("filters");
const table = document.querySelector("table[data-noun]");
const rows = [...table.tBodies[0].rows];
const squares = [...document.querySelectorAll("#mosaic a")];
const noun = table.dataset.noun;
const HINT = `Type a number, a range such as ${form.v.placeholder}, <1000, a list, or a parameter set.`;

// Return the least and greatest number that one term allows, or null.
function span(term) {
  const [, sign, first, to, last] = term.match(/^(<=?|>=?)?(\d+)(?:(-)(\d*))?$/) || [];
  if (!first || (sign && to)) return null;
  const n = Number(first);
  if (to) return last ? [n, Number(last)].sort((x, y) => x - y) : [n, Infinity];
  return { "<": [0, n - 1], "<=": [0, n], ">": [n + 1, Infinity], ">=": [n, Infinity] }[sign] || [n, n];
}

// Return a test of rows for what was typed, or null if it cannot be read.
function testFor(typed) {
  const text = typed.replace(/\s*(?:[-–—−]|\.\.+|to)\s*/g, "-").replace(/≤/g, "<=").replace(/≥/g, ">=");
  const tight = text.replace(/\s/g, "");
  if (!tight) return () => true;
  const set = tight.match(/^\(?(\d+);(\d+),(\d+),\d+,(\d+)/) || tight.match(/^(\d+):(\d+),(\d+),(\d+)$/);
  if (set) {
    const [, v, x, y, z] = set;
    if (noun === "orders") return (row) => Number(row.dataset.v) === 4 * v;
    return (row) => row.textContent.startsWith(`(${v};${x},${y},${y},${z};`);
  }
  const spans = text
    .replace(/(^|[^\d,])(\d{1,2}),(\d{3})(?!\d|,\d)/g, "$1$2$3") // 1,000 is one number
    .replace(/([<>]=?)\s+/g, "$1")
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(span);
  if (spans.includes(null)) return null;
  return (row) => spans.some(([first, last]) => first <= row.dataset.v && row.dataset.v <= last);
}

function filter() {
  const test = testFor(form.v.value);
  const marks = [...form.querySelectorAll("input:checked")].map((box) => box.value);
  rows.forEach((row, i) => {
    row.hidden = (test && !test(row)) || (marks.length > 0 && !marks.includes(row.dataset.mark));
    squares[i]?.classList.toggle("faded", row.hidden);
  });
  const count = rows.filter((row) => !row.hidden).length;
  form.shown.value = `${count} of ${rows.length} ${noun}`;
  const none = marks.length ? "Nothing fits. Try without the ticked boxes." : `Nothing fits. ${HINT}`;
  form.hint.value = !test ? `That is not understood. ${HINT}` : count ? "" : none;
}

// A link to a row that the filters hide clears them.
function reveal(hash) {
  if (!document.getElementById(hash.slice(1))?.hidden) return;
  form.reset();
  filter();
}

form.hidden = false;
form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
window.addEventListener("pageshow", filter);
for (const square of squares) square.addEventListener("click", () => reveal(square.getAttribute("href")));
