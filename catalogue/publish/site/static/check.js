// Build the matrix of the page's family from its data, and check it in integers.
const ARRAY = ["-Ta +Fb +Fc +Fd", "+Fc +Rd +Ta -Rb", "+Fb +Ta -Rd +Rc", "+Fd -Rc +Rb +Ta"];
const range = (n) => Array.from({ length: n }, (_, i) => i);
const sign = (mark) => (mark === "-" ? -1 : 1);
const dot = (x, y) => x.reduce((sum, entry, i) => sum + entry * y[i], 0);

function build({ v, group, twist, blocks, cosets, edge }) {
  const strides = group.map((_, i) => group.slice(i + 1).reduce((x, y) => x * y, 1));
  const points = range(v).map((g) => group.map((m, i) => Math.floor(g / strides[i]) % m));
  const number = (coordinate) => group.reduce((g, m, i) => g * m + (coordinate(i) % m), 0);
  const sigma = points.map((y) => number((i) => dot(y, twist.map((g) => points[g][i]))));
  const minus = points.map((x) => number((i) => group[i] - x[i]));
  const r = points.map((x) => sigma.map((z) => number((i) => x[i] + points[z][i])));
  const at = { T: minus.map((x) => r[x]), F: r.map((row) => row.map((g) => minus[g])), R: r };
  const f = blocks.map((block) => range(v).map((g) => (block.includes(g) ? -1 : 1)));
  const m = ARRAY.flatMap((line) =>
    range(v).map((x) => {
      const row = new Int8Array(4 * v);
      line.split(" ").forEach(([mark, kind, name], j) => {
        const signs = f["abcd".indexOf(name)];
        row.set(at[kind][x].map((g) => sign(mark) * signs[g]), j * v);
      });
      return row;
    }),
  );
  if (!edge) return m;
  const w = edge[0].length / 4;
  const p = edge.map((row) => range(4).flatMap((i) => cosets.map((j) => sign(row[i * w + j]))));
  const top = p.map((x) => {
    const product = m.map((row) => dot(x, row));
    return [...p.map((y) => -dot(product, y) / (4 * v)), ...x];
  });
  return [...top, ...m.map((row, j) => Int8Array.from([...p.map((x) => x[j]), ...row]))];
}

function ones(word) {
  let x = word - ((word >>> 1) & 0x55555555);
  x = (x & 0x33333333) + ((x >>> 2) & 0x33333333);
  return Math.imul((x + (x >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

// Return what is wrong, if anything. Orthogonal rows differ in half of their places.
function fault(h, n) {
  if (h.length !== n || h.some((row) => row.length !== n || row.some((x) => x * x !== 1))) {
    return `it is not a matrix of order ${n} with entries ±1`;
  }
  if (h.some((row, i) => row.some((x, j) => x !== h[j][i]))) return "it is not symmetric";
  const packed = h.map((row) => {
    const words = new Int32Array(Math.ceil(n / 32));
    row.forEach((x, j) => (words[j >> 5] |= (x < 0) << (j & 31)));
    return words;
  });
  for (const [i, x] of packed.entries()) {
    for (let j = 0; j < i; j++) {
      let differences = 0;
      for (let k = 0; k < x.length; k++) differences += ones(x[k] ^ packed[j][k]);
      if (2 * differences !== n) return `rows ${j} and ${i} are not orthogonal`;
    }
  }
  return "";
}

const form = document.getElementById("check");
form.hidden = false;
form.addEventListener("submit", (event) => {
  event.preventDefault();
  form.verdict.value = "Checking…";
  setTimeout(() => {
    const data = JSON.parse(form.dataset.family);
    const cause = fault(build(data), data.order);
    form.verdict.className = cause ? "conflict" : "passed";
    form.verdict.value = cause
      ? `Failed: ${cause}.`
      : `Checked: the matrix of order ${data.order} is symmetric, its entries are ±1, and its rows are orthogonal.`;
  }, 50);
});
