// What all maps of a page share. Each is fetched when the first map comes into sight.
let webGl, loaded;

export function hasWebGl() {
  if (webGl === undefined) {
    const trial = document.createElement("canvas").getContext("webgl2");
    webGl = Boolean(trial);
    release(trial);
  }
  return webGl;
}

// A browser grants a page only a few contexts, and takes back the oldest, even one in use.
export function release(context) {
  context?.getExtension("WEBGL_lose_context")?.loseContext();
}

// pydeck's own copy of deck.gl, which defines `createDeck` and `updateDeck`, and the geography.
export function load(urls) {
  const json = async (name) => (await fetch(`${urls.data}/${name}.json`)).json();
  const script = (src) =>
    new Promise((onload, onerror) =>
      document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror })),
    );
  loaded ??= Promise.all([json("backdrop"), json("towns"), script(urls.deck)]).then(
    ([backdrop, towns]) => ({ backdrop, towns }),
  );
  return loaded;
}
