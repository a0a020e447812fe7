// Builds elements. Strings only ever become text nodes or attribute values, so a name can never turn into markup.

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

/** `html("p.note", { title: "…" }, "text", child)`. The attributes may be left out; empty children are skipped. */
export function html(selector, ...content) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElement(tag), classes, content);
}

export function svg(selector, ...content) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElementNS(SVG_NAMESPACE, tag), classes, content);
}

/** Replaces the children of `element`, which are given as to `html`. */
export function fill(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) {
    if (child) element.append(child);
  }
  return element;
}

function build(element, classes, content) {
  const attributes = content[0]?.constructor === Object ? content.shift() : {};
  if (classes.length) element.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) setAttribute(element, name, value);
  }
  return fill(element, content);
}

function setAttribute(element, name, value) {
  if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
  // The content security policy forbids style attributes, but not this.
  else if (name === "style") Object.entries(value).forEach((property) => element.style.setProperty(...property));
  else if (name === "class") element.classList.add(value);
  else element.setAttribute(name, value === true ? "" : value);
}
