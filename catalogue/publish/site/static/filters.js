// Filters for the table of parameter sets. Without scripts they stay hidden.
const form = document.getElementById("filters");
const rows = [...document.querySelectorAll("#sets tbody tr")];

function filter() {
  const [first, last = first] = (form.v.value.match(/\d+/g) || []).map(Number);
  for (const row of rows) {
    const v = Number(row.dataset.v);
    row.hidden = v < first || v > last || (form.open.checked && !row.classList.contains("open"));
  }
  form.shown.value = `${rows.filter((row) => !row.hidden).length} of ${rows.length} sets`;
}

form.hidden = false;
form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
window.addEventListener("pageshow", filter);
