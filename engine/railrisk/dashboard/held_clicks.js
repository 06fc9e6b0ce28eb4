// A click on a download, on undo or on redo waits until the page has caught up, and then counts.
// Each run replaces the files behind the buttons, so an early click would fail or give the file of
// before. An early undo would send the sliders' old values along, and so undo the one before it.
// The same holds for the study's panel, which is built anew when it gains the mark "unsaved".
if (!window.railriskHoldsClicks) {
  window.railriskHoldsClicks = true;
  const BUTTONS = `${HOOKS.download} button, .st-key-history button, .st-key-study_panel button`;
  // From an input to the start of its run, which the page does not show.
  const RUN_BEGINS_MS = 600;
  const app = document.querySelector(HOOKS.run);
  const isRunning = () => app?.matches(HOOKS.running);
  const waiting = [];
  let [runExpectedUntil, idleSince, typed, replaying, clickedOn] = [0, 0, false, false, ""];

  const expectRun = () => (runExpectedUntil = performance.now() + RUN_BEGINS_MS);
  const caughtUp = () => !isRunning() && performance.now() > Math.max(runExpectedUntil, idleSince + 50);
  const boxOf = (element) => element.closest(`${HOOKS.element}, .st-key-study_panel`);
  const keyOf = (element) =>
    [...(boxOf(element)?.classList ?? [])].find((name) => name.startsWith("st-key-"));
  const replay = (key) => {
    const buttons = document.getElementsByClassName(key)[0]?.querySelectorAll("button") ?? [];
    replaying = true;
    [...buttons].find((button) => button.offsetParent)?.click();
    replaying = false;
  };
  const work = () => {
    // Another page may have a button of the same key.
    if (location.pathname !== clickedOn) waiting.length = 0;
    else if (caughtUp()) replay(waiting.shift());
    if (waiting.length) setTimeout(work, 30);
  };
  const hold = (key) => {
    clickedOn = location.pathname;
    if (waiting.push(key) === 1) setTimeout(work, 30);
  };
  // On a slow connection a run may begin later still. Streamlit then shows an error at the button.
  const retryOnError = (button, key) => {
    const box = boxOf(button);
    const watcher = new MutationObserver(() => {
      const error = box.querySelector(HOOKS.downloadError);
      if (!error) return;
      watcher.disconnect();
      hold(key);
    });
    box.railriskWatcher?.disconnect();
    box.railriskWatcher = watcher;
    watcher.observe(box, { childList: true, subtree: true });
  };

  const runs = new MutationObserver(() => {
    if (isRunning()) runExpectedUntil = 0;
    else idleSince = performance.now();
  });
  if (app) runs.observe(app, { attributes: true });

  const listen = (type, listener) => addEventListener(type, listener, true);
  listen("input", () => (typed = true));
  listen("focusout", () => {
    if (typed) expectRun();
    typed = false;
  });
  for (const type of ["pointerup", "keydown"]) {
    listen(type, ({ target }) => target.closest?.(BUTTONS) || expectRun());
  }
  listen("click", (event) => {
    const button = event.target.closest?.(BUTTONS);
    const key = button && keyOf(button);
    if (!key) return;
    const isDownload = button.closest(HOOKS.download);
    if (!replaying && isDownload) retryOnError(button, key);
    if (replaying || (caughtUp() && !waiting.length)) {
      if (!isDownload) expectRun();
      return;
    }
    event.stopPropagation();
    if (!(isDownload && waiting.includes(key))) hold(key);
  });
}
