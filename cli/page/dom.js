// Builds elements. A string only ever becomes a text node or the value of an attribute.

/** @typedef {Node | string | false | undefined} Child */
/** @typedef {Record<string, string | number | false | undefined>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Child[]} children
 */
export function fill(element, children) {
  element.replaceChildren();
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 */
function assign(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  }
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(assign(document.createElement(tag), attributes), children.flat());
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export function svg(tag, attributes, ...children) {
  return fill(assign(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes), children.flat());
}

/**
 * Text in any script, which does not disturb the direction of what is around it.
 * @param {string} text
 * @param {string} [style]
 */
export function isolated(text, style) {
  return html("bdi", { class: style }, text);
}

/**
 * A message in English, with each of the words that it quotes isolated.
 * @param {string} message
 */
export function prose(message) {
  const pieces = message.split(/(“[^”]*”|(?<!\p{L})'[^']*')/u);
  return html(
    "span",
    { dir: "ltr" },
    pieces.flatMap((own, at) => (at % 2 === 0 ? own : [own[0], isolated(own.slice(1, -1)), own.slice(-1)])),
  );
}

/**
 * @param {Attributes} attributes
 * @param {Child | Child[]} label
 * @param {() => unknown} action
 */
export function button(attributes, label, action) {
  const element = html("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

/**
 * @param {string} title
 * @param {string} style
 * @param {(Child | Child[])[]} children
 */
export function card(title, style, ...children) {
  return html("section", { class: `card ${style}`, "aria-label": title }, html("h2", {}, title), ...children);
}

/**
 * An element of `index.html`.
 * @template {HTMLElement} [E=HTMLElement]
 * @param {string} id
 * @param {new () => E} [kind]
 */
export function part(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof (kind ?? HTMLElement))) throw new Error(`the page has no ${id}`);
  return /** @type {E} */ (element);
}

/**
 * @param {HTMLElement} line
 * @param {"good" | "bad" | "busy"} tone
 * @param {Child[]} children
 */
export function report(line, tone, ...children) {
  fill(line, children).dataset.tone = tone;
}

/**
 * @param {string} id
 * @param {() => unknown} action
 */
export function onSubmit(id, action) {
  part(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
}

/** @param {number | string} count */
export function digits(count) {
  return BigInt(count).toLocaleString("en");
}

/**
 * @param {number | string} count
 * @param {string} one
 */
export function counted(count, one, many = `${one}s`) {
  return `${digits(count)} ${count === 1 ? one : many}`;
}

/** @param {string} text */
export function isRightToLeft(text) {
  return html("span", { dir: "auto" }, text).matches(":dir(rtl)");
}
