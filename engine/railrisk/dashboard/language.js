// Puts Streamlit's own words into the visitor's language, wherever they appear.
// Only inside these, so that a user's text is never taken for one of them.
const STREAMLITS_OWN = [
  `${HOOKS.uploader} section`,
  ...[HOOKS.inputHint, HOOKS.menuSection, HOOKS.runStatus, HOOKS.connectionStatus, HOOKS.tooltip],
  ...[HOOKS.columnMenu, HOOKS.tableSearch, HOOKS.select, HOOKS.multiSelect],
  "[role=listbox], [role=menu]",
].join();
const ATTRIBUTES = ["placeholder", "title"];
const PLACEHOLDER = /\{(\w+)\}/g;

function rule([english, own]) {
  const literal = english.replace(/[.*+?^$()|[\]\\]/g, "\\$&");
  const pattern = new RegExp(`^${literal.replace(PLACEHOLDER, "(?<$1>\\S+)")}$`);
  return { pattern, replacement: own.replace(PLACEHOLDER, "$$<$1>") };
}

class Interpreter {
  // What Streamlit wrote, and what stands there now, so that another language can follow.
  replaced = new WeakMap();
  observer = new MutationObserver((changes) => {
    for (const { type, target, addedNodes } of changes) {
      for (const node of type === "childList" ? addedNodes : [target]) this.visit(node);
    }
  });

  speak({ code, decimal, words }) {
    if (code === (this.code ??= "en")) return;
    Object.assign(this, { code, decimal, rules: Object.entries(words).map(rule) });
    this.visit(document.body);
    const watched = { subtree: true, childList: true, characterData: true };
    if (code === "en") this.observer.disconnect();
    else this.observer.observe(document.body, { ...watched, attributeFilter: ATTRIBUTES });
  }

  visit(node) {
    if (node.nodeType === Node.TEXT_NODE) return this.replace(node, node.parentElement);
    if (node.nodeType !== Node.ELEMENT_NODE || node instanceof SVGElement) return;
    for (const name of ATTRIBUTES) {
      if (node.hasAttribute(name)) this.replace(node.getAttributeNode(name), node);
    }
    for (const child of node.childNodes) this.visit(child);
  }

  replace(node, element) {
    const before = this.replaced.get(node);
    const english = before?.shown === node.nodeValue ? before.english : node.nodeValue;
    let shown = english;
    if (element?.closest(`${HOOKS.sliderValue}, ${HOOKS.sliderEnds}`)) {
      shown = english.replace(/(?<=\d)\.(?=\d)/g, this.decimal);
    } else if (element?.closest(STREAMLITS_OWN)) {
      const found = this.rules.find(({ pattern }) => pattern.test(english));
      if (found) shown = english.replace(found.pattern, found.replacement);
    }
    if (shown === node.nodeValue) return;
    this.replaced.set(node, { english, shown });
    node.nodeValue = shown;
  }
}

export default function ({ data }) {
  document.documentElement.lang = data.locale;
  // Streamlit's formats "localized" and "percent" ask this, and nothing else, for the locale.
  Object.defineProperty(navigator, "languages", { value: [data.locale], configurable: true });
  (window.railriskInterpreter ??= new Interpreter()).speak(data);
}
