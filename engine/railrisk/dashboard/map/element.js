export function addElement(parent, tag, className) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}
