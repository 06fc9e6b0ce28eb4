// The browser's half of sketch.py: turns clicks on a map into a point or the corners of an outline.
// They are drawn over the map and sent once, so that no click waits for the server.
const SVG = "http://www.w3.org/2000/svg";
// A pointer that moves further is panning, and a click this near a corner is on that corner.
const SLIP_PIXELS = 5;
const CORNER_PIXELS = 8;
const sketches = new WeakMap();

export default function ({ data, parentElement, setTriggerValue }) {
  if (!sketches.has(parentElement)) sketches.set(parentElement, new Sketch(parentElement));
  const sketch = sketches.get(parentElement);
  sketch.show(data, (corners) => setTriggerValue("drawn", corners));
  return () => {
    sketch.remove();
    sketches.delete(parentElement);
  };
}

class Sketch {
  corners = [];
  listening = new AbortController();

  constructor(parent) {
    this.bar = parent.appendChild(document.createElement("div"));
    this.bar.className = "sketch-bar";
    this.finish = this.button(() => this.send(this.corners));
    this.undo = this.button(() => this.corners.pop());
    this.cancel = this.button(() => this.send([]));
    this.hint = this.bar.appendChild(document.createElement("span"));
    this.overlay = document.createElementNS(SVG, "svg");
    this.overlay.classList.add("sketch");
    this.shape = this.overlay.appendChild(document.createElementNS(SVG, "path"));
    const options = { capture: true, signal: this.listening.signal };
    document.addEventListener("pointerdown", (event) => (this.pressed = event), options);
    document.addEventListener("pointerup", (event) => this.release(event), options);
    document.addEventListener("keydown", (event) => event.key === "Escape" && this.send([]), options);
    this.follow();
  }

  button(action) {
    const button = this.bar.appendChild(document.createElement("button"));
    button.onclick = action;
    return button;
  }

  show(data, send) {
    Object.assign(this, { data, send });
    for (const part of ["hint", "finish", "undo", "cancel"]) this[part].innerText = data.words[part];
    this.finish.hidden = this.undo.hidden = !data.outline;
  }

  get box() {
    return document.querySelector(`.st-key-${this.data?.map} .map`);
  }

  get viewport() {
    // Put there by map/main.js.
    return this.box?.liveMap.viewport;
  }

  release(event) {
    const { box, viewport, pressed, corners } = this;
    if (!viewport || event.button || !box.liveMap.stage.contains(pressed?.target)) return;
    if (Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > SLIP_PIXELS) return;
    const { left, top } = box.getBoundingClientRect();
    const [x, y] = [event.clientX - left, event.clientY - top];
    const isAt = (corner) => {
      const [cornerX, cornerY] = viewport.project(corner);
      return Math.hypot(cornerX - x, cornerY - y) < CORNER_PIXELS;
    };
    // The first corner closes the outline, and so does the second half of a double click.
    if (corners.length && (isAt(corners[0]) || isAt(corners.at(-1)))) {
      if (corners.length >= 3) this.send(corners);
      return;
    }
    const clicked = viewport.unproject([x, y]).slice(0, 2);
    if (this.data.outline) corners.push(clicked);
    else this.send([clicked]);
  }

  // The map can be moved and zoomed meanwhile.
  follow() {
    this.frame = requestAnimationFrame(() => this.follow());
    const { box, viewport, corners } = this;
    if (!viewport) return;
    if (this.overlay.parentElement !== box) box.liveMap.stage.after(this.overlay);
    const points = corners.map((corner) => viewport.project(corner).slice(0, 2).map(Math.round));
    const marks = points.map(([x, y]) => `M${x - 3} ${y - 3}h6v6h-6z`).join("");
    const path = points.length ? `M${points.join("L")}z${marks}` : "";
    if (this.shape.getAttribute("d") === path) return;
    this.shape.setAttribute("d", path);
    this.finish.disabled = corners.length < 3;
    this.undo.disabled = !corners.length;
  }

  remove() {
    this.listening.abort();
    cancelAnimationFrame(this.frame);
    this.overlay.remove();
    this.bar.remove();
  }
}
