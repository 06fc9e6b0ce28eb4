// The browser's half of __init__.py: mounts pydeck's map and keeps its handle.
import { addElement } from "./element.js";
import { hasWebGl, load, release } from "./libraries.js";
import { drawingKey, obstaclesOf, partsFor, rowsOf, tooltipOf } from "./parts.js";
import { Surroundings } from "./surroundings.js";
import { Tooltip } from "./tooltip.js";
import { fitted } from "./view.js";

// A click may miss a thin line by this much, and a pointer that moves further is panning.
const SLIP_PIXELS = 5;
const ZOOMS = { minZoom: 0, maxZoom: 20 };
const maps = new WeakMap();

export function show({ data, parentElement, setTriggerValue }) {
  if (!maps.has(parentElement)) maps.set(parentElement, new LiveMap(parentElement));
  const map = maps.get(parentElement);
  map.show(data, setTriggerValue);
  // Streamlit also calls this when newer data overtake these.
  return () => parentElement.isConnected || map.remove();
}

class LiveMap {
  rows = new Map();

  constructor(parent) {
    const box = (this.box = addElement(parent, "div", "map"));
    // The workshop's sketch finds it there.
    box.liveMap = this;
    this.surroundings = new Surroundings(box);
    this.stage = addElement(box, "div", "map-stage");
    this.tooltip = new Tooltip(box);
    this.notice = addElement(box, "p", "map-notice");
    const tools = addElement(box, "div", "map-tools");
    const tool = (textContent, onclick) => Object.assign(addElement(tools, "button", ""), { textContent, onclick });
    this.tools = {
      zoomIn: tool("+", () => this.zoomBy(1)),
      zoomOut: tool("−", () => this.zoomBy(-1)),
      fullScreen: tool("⤢", () => (document.fullscreenElement ? document.exitFullscreen() : box.requestFullscreen())),
    };
    this.listenForClicks();
    this.watchers = [ResizeObserver, IntersectionObserver].map((Watcher) => new Watcher(() => this.refresh()));
    for (const watcher of this.watchers) watcher.observe(box);
  }

  show(data, tell) {
    if (data.frame !== this.data?.frame) this.usersView = null;
    Object.assign(this, { data, tell, parts: partsFor(data.layers, data.parts) });
    if (!this.parts) tell("lack", true);
    for (const [name, button] of Object.entries(this.tools)) button.title = button.ariaLabel = data.words[name];
    this.surroundings.credit(data);
    this.tooltip.hide();
    this.refresh();
  }

  // Without a graphics card, a map that nobody sees would hold up the rest of the page. It waits
  // unseen, so that it never shows an earlier state.
  async refresh() {
    const { top, bottom, width } = this.box.getBoundingClientRect();
    const inSight = width > 0 && top <= innerHeight && bottom >= 0;
    if (!inSight || !this.parts) {
      if (this.drawn !== this.wanted) this.stage.style.visibility = "hidden";
      this.box.ariaBusy = String(inSight);
      return;
    }
    if (!hasWebGl()) return this.giveUp(this.data.words.noWebGl);
    try {
      if (!this.geography) {
        this.box.ariaBusy = "true";
        this.geography = await load(this.data.urls);
      }
      if (this.parts && this.box.isConnected) this.draw();
    } catch (error) {
      this.giveUp(this.data.words.notLoaded, error);
    }
  }

  giveUp(notice, error) {
    if (error) console.error(error);
    this.notice.textContent = notice;
    this.stage.style.visibility = "hidden";
    this.box.ariaBusy = "false";
  }

  get wanted() {
    const { layers, basemap } = this.data;
    return JSON.stringify([basemap, layers.map(({ props, rows }) => [props, drawingKey(rows)])]);
  }

  get size() {
    return [this.box.clientWidth, this.box.clientHeight];
  }

  // The frame is fitted to the box until the user moves the map.
  get view() {
    return this.usersView ?? fitted(JSON.parse(this.data.frame), this.size);
  }

  get viewport() {
    return this.deck?.isInitialized ? this.deck.getViewports()[0] : null;
  }

  draw() {
    if (!this.deck || this.basemap !== this.data.basemap) this.mount();
    if (this.drawn !== this.wanted) this.drawLayers();
    else if (!this.rendering) this.reveal();
    this.drawView();
  }

  mount() {
    this.unmount();
    const basemap = (this.basemap = this.data.basemap);
    // With `normalize`, deck.gl would report each new size as if the user had moved the map.
    const controller = { dragRotate: false, touchRotate: false, normalize: false };
    const jsonInput = { initialViewState: this.view, controller };
    // "carto" only chooses the library; all that it fetches is named in the style.
    if (basemap) Object.assign(jsonInput, { mapProvider: "carto", mapStyle: basemap, mapOptions: { attributionControl: false } });
    this.deck = createDeck({ container: addElement(this.stage, "div", "map-deck"), jsonInput });
    this.deck.setProps({
      initialViewState: null,
      viewState: { ...this.view, ...ZOOMS },
      pickingRadius: SLIP_PIXELS,
      onViewStateChange: ({ viewState }) => this.follow(viewState),
      onHover: (picked) => this.hover(picked),
      getCursor: ({ isDragging }) => (isDragging ? "grabbing" : this.pointsAtLink ? "pointer" : "grab"),
      onAfterRender: () => this.rendering && this.reveal(),
      onError: (error) => this.giveUp(this.data.words.notLoaded, error),
    });
  }

  drawLayers() {
    const [{ layers }, earlier] = [this.data, this.rows];
    // deck.gl leaves a layer's buffers alone as long as it is given the very same rows.
    const keyed = ({ rows }) => [drawingKey(rows), earlier.get(drawingKey(rows)) ?? rowsOf(rows, this.parts)];
    this.rows = new Map(layers.map(keyed));
    // The rows pass by pydeck's converter, which would take a user's text for an expression.
    const withRows = (converted) => ({
      layers: converted.layers.map((layer, at) =>
        layer.clone({ id: idOf(layers[at]), data: this.rows.get(drawingKey(layers[at].rows)) }),
      ),
    });
    updateDeck({ layers: layers.map(({ props }) => props) }, this.deck, withRows);
    Object.assign(this, { drawn: this.wanted, rendering: true });
    this.notice.textContent = "";
    this.box.ariaBusy = "true";
    // Also where no layer has changed its looks, so that `reveal` follows.
    this.deck.layerManager?.setNeedsRedraw("new layers");
  }

  reveal() {
    this.rendering = false;
    if (this.drawn !== this.wanted || this.notice.textContent) return;
    this.stage.style.visibility = "";
    this.box.ariaBusy = "false";
  }

  drawView() {
    const { view } = this;
    if (JSON.stringify(view) !== this.drawnView) this.deck.setProps({ viewState: { ...view, ...ZOOMS } });
    this.drawnView = JSON.stringify(view);
    if (this.parts) this.surroundings.draw(this.geography, view, this.size, obstaclesOf(this.data.layers, this.parts));
  }

  // North stays up, as the backdrop has it.
  follow({ longitude, latitude, zoom }) {
    this.usersView = { longitude, latitude, zoom };
    this.tooltip.hide();
    this.drawView();
  }

  zoomBy(steps) {
    const zoom = Math.min(Math.max(this.view.zoom + steps, ZOOMS.minZoom), ZOOMS.maxZoom);
    if (this.deck) this.follow({ ...this.view, zoom });
  }

  layerOf(picked) {
    return this.parts && picked?.object && this.data.layers.find((layer) => idOf(layer) === picked.layer.id);
  }

  hover(picked) {
    const layer = this.layerOf(picked);
    this.pointsAtLink = layer && this.data.clickable && "i" in picked.object;
    this.tooltip.show(layer ? tooltipOf(picked.object, layer.rows, this.parts) : "", picked.x, picked.y);
  }

  // deck.gl's own click waits for a second one, and is dropped if it lasts over 250 ms or slips.
  listenForClicks() {
    let pressed;
    this.stage.addEventListener("pointerdown", (event) => (pressed = event), true);
    this.stage.addEventListener("click", ({ clientX, clientY, detail }) => {
      if (!this.viewport || !this.data.clickable || !pressed || detail > 1) return;
      if (Math.hypot(clientX - pressed.clientX, clientY - pressed.clientY) > SLIP_PIXELS) return;
      const { left, top } = this.box.getBoundingClientRect();
      const picked = this.deck.pickObject({ x: clientX - left, y: clientY - top, radius: SLIP_PIXELS });
      const layer = this.layerOf(picked);
      if (layer && "i" in picked.object) this.tell("click", { layer: layer.props.id, row: picked.object.i });
    });
  }

  unmount() {
    const context = this.deck?.device?.gl;
    this.deck?.finalize();
    release(context);
    this.stage.replaceChildren();
    this.deck = this.drawn = this.drawnView = undefined;
  }

  remove() {
    for (const watcher of this.watchers) watcher.disconnect();
    this.unmount();
  }
}

// deck.gl fails where a layer takes over the id of one of another type.
function idOf({ props }) {
  return `${props.id}#${props["@@type"]}`;
}
