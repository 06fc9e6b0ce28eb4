// Web Mercator as deck.gl has it: at zoom 0 the world is 512 pixels wide.
const WORLD_PIXELS = 512;
const EQUATOR_M = 40_075_016;
const RADIANS = Math.PI / 180;
// For the selection's ring, the names and the scale bar.
const MARGIN_PIXELS = 22;

function onWorld([lon, lat]) {
  return [lon / 360, -Math.asinh(Math.tan(lat * RADIANS)) / (2 * Math.PI)];
}

export function projection({ longitude, latitude, zoom }, [width, height]) {
  const [middleX, middleY] = onWorld([longitude, latitude]);
  const scale = WORLD_PIXELS * 2 ** zoom;
  return (point) => {
    const [x, y] = onWorld(point);
    return [width / 2 + (x - middleX) * scale, height / 2 + (y - middleY) * scale];
  };
}

export function metresPerPixel({ latitude, zoom }) {
  return (EQUATOR_M * Math.cos(latitude * RADIANS)) / (WORLD_PIXELS * 2 ** zoom);
}

export function fitted([west, south, east, north], size) {
  const [low, high] = [onWorld([west, north]), onWorld([east, south])];
  const scales = size.map((side, at) => Math.max(side - 2 * MARGIN_PIXELS, 1) / (high[at] - low[at]));
  const zoom = Math.log2(Math.min(...scales) / WORLD_PIXELS);
  return { longitude: (west + east) / 2, latitude: (south + north) / 2, zoom };
}
