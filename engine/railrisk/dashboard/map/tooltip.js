import { addElement } from "./element.js";

const GAP_PIXELS = 12;

// Beside the pointer, on the side that has room, and always wholly inside the map.
export class Tooltip {
  constructor(box) {
    this.box = box;
    this.label = Object.assign(addElement(box, "div", "map-tooltip"), { role: "tooltip", hidden: true });
  }

  show(text, x, y) {
    const { box, label } = this;
    Object.assign(label, { textContent: text ?? "", hidden: !text });
    if (!text) return;
    const place = (at, size, room) =>
      Math.max(at + GAP_PIXELS + size <= room ? at + GAP_PIXELS : at - GAP_PIXELS - size, 0);
    const left = place(x, label.offsetWidth, box.clientWidth);
    const top = place(y, label.offsetHeight, box.clientHeight);
    label.style.translate = `${left}px ${top}px`;
  }

  hide() {
    this.label.hidden = true;
  }
}
