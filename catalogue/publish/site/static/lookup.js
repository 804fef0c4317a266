// Lookup by label. The script that holds the label's part of the index calls showLabels.
const MOST = 10;
const query = (new URLSearchParams(location.search).get("label") || "")
  .toLowerCase()
  .replaceAll("×", "x")
  .replace(/\s/g, "")
  .replace(/^[([`'"“‘]+|[)\]`'"”’,;:]+(?=\.?$)/g, "")
  .replace(/(\.\w+)\.$/, "$1"); // a full stop after the hash ends a sentence
const result = document.getElementById("result");

function add(parent, tag, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
}

function elements(hex) {
  const bits = [...BigInt(`0x${hex}`).toString(2)].reverse();
  return bits.flatMap((bit, g) => (bit === "1" ? [g] : [])).join(", ") || "∅";
}

function showLabels(index, facts) {
  const labels = Object.keys(index).filter((label) => label.startsWith(query));
  if (labels.length === 0) add(result, "p", `No label here starts with ${query}.`);
  if (labels.length > MOST) add(result, "p", `${labels.length} labels start so. Here are ${MOST}.`);
  for (const label of labels.slice(0, MOST)) {
    const [number, masks] = index[label];
    const { page, heading, source, anchor, order, remarks } = facts[number];
    const section = add(result, "section");
    add(section, "h3", label);
    const line = add(section, "p");
    if (page) add(line, "a", heading).href = `sets/${page}.html`;
    else line.append(heading);
    line.append(". Earliest source: ");
    add(line, "a", source).href = `sources.html#source-${anchor}`;
    line.append(".");
    if (order) {
      add(add(section, "p"), "a", `Order ${order}, with a certificate`).href = `orders/${order}.html`;
    }
    for (const remark of remarks) add(section, remark.includes("\n") ? "pre" : "p", remark);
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
  if (shard) {
    const script = add(document.body, "script");
    const name = `labels/${shard.replace(".", "-")}.js`;
    script.onload = script.onerror = () => {
      if (result.hasChildNodes()) return;
      add(result, "p", `The index ${name} did not load, so nothing is known of this label. Try again.`);
    };
    script.src = name;
  } else if (shards.some((prefix) => prefix.startsWith(query))) {
    add(result, "p", "Type more of the label.");
  } else {
    showLabels({});
  }
}
