// A map's backdrop with towns, its scale bar and its credits. They are drawn here and not as
// layers, since each kind of layer costs a shader.
import { drawBackdrop } from "./backdrop.js";
import { addElement } from "./element.js";
import { drawTowns } from "./towns.js";
import { metresPerPixel, projection } from "./view.js";

const MOST_SCALE_PIXELS = 90;

export class Surroundings {
  constructor(box) {
    // Below the basemap, which hides it once its tiles have come.
    this.backdrop = addElement(box, "canvas", "backdrop");
    const foot = addElement(box, "div", "map-foot");
    this.scale = addElement(foot, "span", "scale");
    this.backdropCredit = addElement(foot, "span", "backdrop-credit");
    this.basemapCredit = addElement(foot, "span", "basemap-credit");
  }

  credit({ words, basemap }) {
    this.backdropCredit.textContent = words.backdrop;
    Object.assign(this.basemapCredit, { textContent: words.basemap, hidden: !basemap });
  }

  draw({ backdrop, towns }, view, size, obstacles) {
    const ink = getComputedStyle(this.backdrop).color;
    const wanted = JSON.stringify([view, size, [...obstacles.keys()], ink]);
    if (wanted === this.drawn) return;
    this.drawn = wanted;
    [this.backdrop.width, this.backdrop.height] = size.map((side) => side * devicePixelRatio);
    const pen = this.backdrop.getContext("2d", { willReadFrequently: true });
    pen.scale(devicePixelRatio, devicePixelRatio);
    const [project, metres] = [projection(view, size), metresPerPixel(view)];
    drawBackdrop(pen, backdrop, project, metres, ink);
    const names = drawTowns(pen, towns, project, size, [...obstacles.values()].map((made) => made()), ink);
    Object.assign(this.backdrop, { role: "img", ariaLabel: names.join(", ") });
    this.showScale(metres);
  }

  showScale(metresPerPixel) {
    const most = MOST_SCALE_PIXELS * metresPerPixel;
    const decade = 10 ** Math.floor(Math.log10(most));
    const metres = decade * [5, 2, 1].find((step) => step * decade <= most);
    this.scale.style.width = `${metres / metresPerPixel}px`;
    this.scale.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  }
}
