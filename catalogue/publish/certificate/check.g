# Build the matrix of certificate.json, and check it in integers. It needs no package.
# In this folder, run: gap -q --quitonbreak check.g
TWISTED := ["-Ta +Fb +Fc +Fd", "+Fc +Rd +Ta -Rb", "+Fb +Ta -Rd +Rc", "+Fd -Rc +Rb +Ta"];;
GS := ["+Ta +Fb +Fc +Fd", "-Fb +Ta -Rd +Rc", "-Fc +Rd +Ta -Rb", "-Fd -Rc +Rb +Ta"];;
Signs := word -> List(word, s -> [1, -1][Position("+-", s)]);;
Beside := function(x, y) return ListN(x, y, Concatenation); end;;

Build := function(data)  # GAP counts from 1: the element with number g is points[g + 1]
  local points, v, place, sigma, minus, r, at, f, layout, h, spread, p, q, i;
  points := Cartesian(List(data.group, m -> [0 .. m - 1]));  v := Length(points);
  place := x -> PositionSorted(points, ListN(x, data.group, \mod));
  sigma := points;  layout := GS;
  if data.twist <> fail then sigma := points * points{data.twist + 1};  layout := TWISTED; fi;
  # In row x and column y, T, F and R take f at sigma(y) - x, -sigma(y) - x and sigma(y) + x.
  minus := List(-points, place);  r := List(points, x -> List(sigma, z -> place(x + z)));
  at := rec(T := r{minus}, F := List(r, row -> minus{row}), R := r);
  f := List(data.blocks, b -> List([0 .. v - 1], g -> (-1) ^ Number(Set(b), x -> x = g)));
  h := Concatenation(List(layout, line -> List([1 .. v], x -> Concatenation(List(
    SplitString(line, " "),
    c -> Signs(c{[1]})[1] * f[Position("abcd", c[3])]{at.(c{[2]})[x]})))));
  if IsBound(data.edge) then
    spread := Concatenation(List([0 .. 3], i -> i * (Maximum(data.cosets) + 1) + data.cosets + 1));
    p := List(data.edge, row -> Signs(row){spread});  q := p;
    if IsBound(data.column_edge) then q := List(data.column_edge, row -> Signs(row){spread}); fi;
    h := Concatenation(Beside(-p * TransposedMat(q * h) / (4 * v), p), Beside(TransposedMat(q), h));
  fi;
  if IsBound(data.factor) then h := KroneckerProduct(List(data.factor, Signs), h); fi;
  for i in [1 .. data.doublings] do
    if data.kind = "skew" then q := -TransposedMat(h); else q := h; fi;
    h := Concatenation(Beside(h, h), Beside(q, -q));
  od;
  return h;
end;;

Check := function(data)
  local h, n, all, need, bits, sizes;
  h := Build(data);  n := data.order;  all := [1 .. n];
  need := function(holds, what)
    if not holds then Print("FAILED: in order ", n, ", ", what, "\n");  QuitGap(1); fi;
  end;
  need(Length(h) = n and ForAll(h, x -> Length(x) = n and IsSubset([-1, 1], x)),
    "the size or an entry is wrong");
  need(data.kind <> "symmetric" or ForAll(all, i -> h[i] = h{all}[i]), "it is not symmetric");
  need(data.kind <> "skew" or ForAll(all, i -> h[i][i] = 1 and
    ForAll([1 .. i - 1], j -> h[i][j] = -h[j][i])), "it is not skew");
  # Orthogonal rows differ in half of their places.
  bits := List(h, row -> BlistList(all, Positions(row, -1)));  sizes := List(bits, SizeBlist);
  need(ForAll(all, i -> ForAll([1 .. i - 1],
    j -> sizes[i] + sizes[j] - 2 * SizeBlist(IntersectionBlist(bits[i], bits[j])) = n / 2)),
    "two rows are not orthogonal");
  Print("OK: a Hadamard matrix of order ", n, ReplacedString(Concatenation(", ", data.kind),
    ", any", ""), "\n");
end;;

text := ReadAll(InputTextFile("certificate.json"));;  # JSON becomes GAP: {"v": 3} is rec(v := 3)
keys := List(Filtered(SplitString(text, "\""), IsValidIdentifier),
  key -> [Concatenation("\"", key, "\":"), Concatenation(key, " :=")]);;
for change in Concatenation(keys, [["{", "rec("], ["}", ")"], ["null", "fail"]]) do
  text := ReplacedString(text, change[1], change[2]);
od;
Perform(Flat([EvalString(text)]), Check);
QuitGap(0);
