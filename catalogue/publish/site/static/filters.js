// Filters for the table of parameter sets, or of orders. Without scripts they stay hidden.
const form = document.getElementById("filters");
const table = document.querySelector("table[data-noun]");
const rows = [...table.tBodies[0].rows];

function filter() {
  const [first, last = first] = (form.v.value.match(/\d+/g) || []).map(Number);
  for (const row of rows) {
    const v = Number(row.dataset.v);
    row.hidden = v < first || v > last || (form.open.checked && !row.classList.contains("open"));
  }
  form.shown.value = `${rows.filter((row) => !row.hidden).length} of ${rows.length} ${table.dataset.noun}`;
}

form.hidden = false;
form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
window.addEventListener("pageshow", filter);
