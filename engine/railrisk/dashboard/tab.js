// Tells the server which browser and which tab this is. Both tokens stay out of the URL, and out
// of cookies, which every other server on this host would be sent too.

const token = () =>
  Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) =>
    byte.toString(16).padStart(2, "0"),
  ).join("");

function identify() {
  try {
    const browser = localStorage["railrisk.browser"] ?? token();
    localStorage["railrisk.browser"] = browser;
    const earlier = sessionStorage["railrisk.tab"] ?? "";
    // A duplicated tab inherits the storage of one that is still open, and must not share its draft.
    const tab = earlier && !sessionStorage["railrisk.open"] ? earlier : token();
    sessionStorage["railrisk.tab"] = tab;
    const markOpen = () => sessionStorage.setItem("railrisk.open", "yes");
    markOpen();
    addEventListener("pageshow", markOpen);
    addEventListener("pagehide", () => sessionStorage.removeItem("railrisk.open"));
    return { browser, tab, earlier, storage: sessionStorage, remembers: true };
  } catch {
    // The browser forbids storage. Its tokens then last until the page is reloaded.
    return { browser: token(), tab: token(), earlier: "", storage: {}, remembers: false };
  }
}

// The query only mirrors the page. As a step of its own, it would cost one more press of Back.
function oneStepForEachPage() {
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) =>
    new URL(url, location).pathname === location.pathname
      ? history.replaceState(state, title, url)
      : push(state, title, url);
}

function begin() {
  oneStepForEachPage();
  const { storage, ...identity } = identify();
  const self = {
    // The session in which this tab last had work, so that the next one can tell if that is lost.
    noteWork: (session) => (storage["railrisk.work"] = session),
    greet(byLink) {
      const worked_in = storage["railrisk.work"] ?? "";
      const { session, lacks_hooks } = self;
      self.send("tab", { ...identity, session, lacks_hooks, worked_in, by_link: byLink, greeting: token() });
      identity.earlier = "";
    },
    byLink: performance.getEntriesByType("navigation")[0]?.type === "navigate",
  };
  // After a reconnection, Streamlit would show the old page until the next click.
  const app = document.querySelector(HOOKS.connection);
  let wasConnected = true;
  const connection = new MutationObserver(() => {
    const connected = app.matches(HOOKS.connected);
    if (connected && !wasConnected) self.greet(false);
    wasConnected = connected;
  });
  if (app) connection.observe(app, { attributes: true });
  return self;
}

export default function ({ data, setStateValue }) {
  const self = (window.railriskTab ??= begin());
  self.send = setStateValue;
  if (data.session !== self.session) {
    self.session = data.session;
    self.lacks_hooks = data.hooks.some((hook) => !document.querySelector(hook));
    self.greet(self.byLink);
    self.byLink = false;
  }
}
