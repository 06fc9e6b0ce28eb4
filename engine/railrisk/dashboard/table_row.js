// Scrolls a table to its selected row, once for each choice that was made outside the table.
function scrollToRow({ table, choice, row, rowHeight, visibleRows }, triesLeft = 50) {
  const box = document.getElementsByClassName(table)[0];
  const scroller = [...(box?.querySelectorAll("div") ?? [])].find(
    (part) =>
      part.scrollHeight > part.clientHeight && /auto|scroll/.test(getComputedStyle(part).overflowY),
  );
  if (!scroller) {
    if (triesLeft) setTimeout(scrollToRow, 200, arguments[0], triesLeft - 1);
    return;
  }
  if (box.railriskChoice === choice) return;
  box.railriskChoice = choice;
  const first = scroller.scrollTop / rowHeight;
  const inSight = row >= first && first + visibleRows >= row + 1;
  if (!inSight && !box.contains(document.activeElement)) {
    scroller.scrollTop = row >= visibleRows ? (row - 2) * rowHeight : 0;
  }
}
