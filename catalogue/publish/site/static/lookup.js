// Lookup by label. The script that holds the label's part of the index calls showLabels.
const MOST = 10;
const query = (new URLSearchParams(location.search).get("label") || "").trim().toLowerCase();
const result = document.getElementById("result");

function add(parent, tag, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
}

function elements(hex) {
  const bits = [...BigInt(`0x${hex}`).toString(2)].reverse();
  return bits.flatMap((bit, g) => (bit === "1" ? [g] : [])).join(", ") || "∅";
}

function showLabels(index) {
  const labels = Object.keys(index).filter((label) => label.startsWith(query));
  if (labels.length === 0) add(result, "p", `No label here starts with ${query}.`);
  if (labels.length > MOST) add(result, "p", `${labels.length} labels start so. Here are ${MOST}.`);
  for (const label of labels.slice(0, MOST)) {
    const [page, heading, masks, source] = index[label];
    const section = add(result, "section");
    add(section, "h3", label);
    const line = add(section, "p");
    if (page) add(line, "a", heading).href = `sets/${page}.html`;
    else line.append(heading.includes("border") ? heading : `${heading}, not propus`);
    line.append(`. Earliest source: ${source}.`);
    const list = add(section, "dl");
    masks.split(",").forEach((hex, i) => {
      add(list, "dt", "ABCD"[i]);
      add(list, "dd", elements(hex));
    });
  }
}

if (query) {
  document.getElementById("label").value = query;
  const shards = document.querySelector("form").dataset.shards.split(" ");
  const shard = shards.find((prefix) => prefix && query.startsWith(prefix));
  if (shard) add(document.body, "script").src = `labels/${shard.replace(".", "-")}.js`;
  else if (shards.some((prefix) => prefix.startsWith(query))) add(result, "p", "Type more of the label.");
  else showLabels({});
}
