// Names of towns, each at the nearest place that no line, marker or other name takes.
const CELL = 3;
const LINE_HALF_WIDTH = 3;
const NAME_HEIGHT = 12;
const FOOT_HEIGHT = 22;
const GAPS = [5, 10, 16, 24];
const LEADER_FROM = 10;
const DIRECTIONS = [[1, 0], [-1, 0], [0, -1], [0, 1], [0.7, -0.7], [-0.7, -0.7], [0.7, 0.7], [-0.7, 0.7]];
// No town is named this close to a better known one, which keeps suburbs off the map.
const TOWN_SPACING = 36;
const PIXELS_PER_NAME = 14_000;
const MOST_TRIED = 40;

export function drawTowns(pen, towns, project, [width, height], obstacles, ink) {
  const taken = new Taken(width, height - FOOT_HEIGHT);
  for (const obstacle of obstacles) takeLayer(taken, obstacle, project);
  Object.assign(pen, { font: "11px sans-serif", textAlign: "center", textBaseline: "middle" });
  Object.assign(pen, { fillStyle: ink, strokeStyle: ink, lineWidth: 0.6, globalAlpha: 0.75 });
  const [tried, named] = [[], []];
  for (const [name, lon, lat] of towns) {
    const [x, y] = project([lon, lat]);
    if (x < 0 || y < 0 || x > width || y > height - FOOT_HEIGHT) continue;
    if (tried.some((other) => Math.hypot(other[0] - x, other[1] - y) < TOWN_SPACING)) continue;
    tried.push([x, y]);
    if (drawName(pen, taken, name, x, y)) named.push(name);
    if (named.length >= (width * height) / PIXELS_PER_NAME || tried.length >= MOST_TRIED) break;
  }
  return named;
}

function drawName(pen, taken, name, x, y) {
  const half = [pen.measureText(name).width / 2 + 1, NAME_HEIGHT / 2];
  for (const gap of GAPS) {
    for (const [right, down] of DIRECTIONS) {
      const edge = [x + right * gap, y + down * gap];
      const middle = [edge[0] + Math.sign(right) * half[0], edge[1] + Math.sign(down) * half[1]];
      if (!taken.isFree(...middle, ...half)) continue;
      taken.box(...middle, half[0] + 6, half[1] + 6);
      clearAround(pen, name, middle);
      pen.fillText(name, ...middle);
      pen.fillRect(x - 1.5, y - 1.5, 3, 3);
      if (gap > LEADER_FROM) pen.stroke(new Path2D(`M${x} ${y}L${edge}`));
      return true;
    }
  }
  return false;
}

// So that no border or river runs through the letters.
function clearAround(pen, name, middle) {
  pen.save();
  Object.assign(pen, { globalCompositeOperation: "destination-out", lineWidth: 3, globalAlpha: 1 });
  pen.strokeText(name, ...middle);
  pen.restore();
}

// Rows hold a point or a path in `p`, and the end of a straight line in `e`.
function takeLayer(taken, { data, getRadius }, project) {
  const radius = typeof getRadius === "number" ? getRadius + 1 : 8;
  for (const { p, e } of data) {
    if (e) taken.line(project(p), project(e));
    else if (typeof p?.[0] === "number") taken.box(...project(p), radius, radius);
    else if (typeof p?.[0]?.[0] === "number") {
      p.map(project).forEach((point, at, all) => at && taken.line(all[at - 1], point));
    }
  }
}

class Taken {
  constructor(width, height) {
    Object.assign(this, { width, height, columns: Math.ceil(width / CELL) + 1 });
    this.cells = new Uint8Array(this.columns * (Math.ceil(Math.max(height, 0) / CELL) + 1));
  }

  line([x0, y0], [x1, y1]) {
    if (Math.max(x0, x1) < 0 || Math.min(x0, x1) > this.width) return;
    if (Math.max(y0, y1) < 0 || Math.min(y0, y1) > this.height) return;
    const steps = Math.min(Math.ceil(Math.hypot(x1 - x0, y1 - y0) / CELL), 10_000) || 1;
    for (let step = 0; step <= steps; step++) {
      const share = step / steps;
      this.box(x0 + (x1 - x0) * share, y0 + (y1 - y0) * share, LINE_HALF_WIDTH, LINE_HALF_WIDTH);
    }
  }

  box(...box) {
    this.someRow(...box, (first, end) => void this.cells.fill(1, first, end));
  }

  isFree(x, y, halfWidth, halfHeight) {
    if (x < halfWidth || y < halfHeight) return false;
    if (x + halfWidth > this.width || y + halfHeight > this.height) return false;
    const isTaken = (first, end) => this.cells.subarray(first, end).includes(1);
    return !this.someRow(x, y, halfWidth, halfHeight, isTaken);
  }

  someRow(x, y, halfWidth, halfHeight, test) {
    if (x < -halfWidth || x > this.width + halfWidth) return false;
    const left = Math.floor(Math.max(x - halfWidth, 0) / CELL);
    const right = Math.floor(Math.min(x + halfWidth, this.width) / CELL);
    const last = Math.min(y + halfHeight, this.height) / CELL;
    for (let row = Math.floor(Math.max(y - halfHeight, 0) / CELL); row <= last; row++) {
      if (test(row * this.columns + left, row * this.columns + right + 1)) return true;
    }
    return false;
  }
}
