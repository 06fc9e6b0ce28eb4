// The browser's half of packing.py. Parts outlive their map, so that another page finds them too.
const KEPT = 150;
const parts = new Map();

// The parts that these layers name, or null if one is missing.
export function partsFor(layers, sent) {
  const found = new Map();
  for (const name of new Set(layers.flatMap(({ rows }) => namesIn(rows)))) {
    const part = parts.get(name) ?? (name in sent ? JSON.parse(sent[name]) : null);
    if (!part) return null;
    // A Map keeps its order, so the part that was used longest ago comes first.
    parts.delete(name);
    parts.set(name, part);
    found.set(name, part);
  }
  for (const name of [...parts.keys()].slice(0, -KEPT)) parts.delete(name);
  return found;
}

function namesIn({ whole, paths, kinds, lines }) {
  return whole ? [whole] : [paths, kinds, ...lines];
}

// Equal for rows that are drawn alike, whatever their segments' tooltips.
export function drawingKey({ whole, paths, kinds, kind, shape }) {
  return whole ?? [paths, kinds, kind, shape].join();
}

// As `SegmentRows` in charts/segment_rows.py, but without tooltips.
export function rowsOf({ whole, paths, kinds, kind, shape }, found) {
  if (whole) return found.get(whole);
  const [rows, kindOf] = [[], found.get(kinds)];
  for (const [i, path] of found.get(paths)) {
    if (kindOf[i] !== kind) continue;
    if (shape === "corners") for (const p of path) rows.push({ i, p });
    else for (let at = 1; at < path.length; at++) rows.push({ i, p: path[at - 1], e: path[at] });
  }
  return rows;
}

export function tooltipOf(row, { lines }, found) {
  if (!lines) return row.t;
  const told = lines.map((name) => found.get(name)).map(({ words, of_segment }) => words[of_segment[row.i]]);
  return told.filter(Boolean).join("\n");
}

// What no town's name may cover, by a key that stays while the segments only change their colours.
export function obstaclesOf(layers, found) {
  const obstacle = ({ props, rows: { whole, paths } }) =>
    whole
      ? [whole, () => ({ data: found.get(whole), getRadius: props.getRadius })]
      : [paths, () => ({ data: found.get(paths).map(([, p]) => ({ p })) })];
  return new Map(layers.map(obstacle));
}
