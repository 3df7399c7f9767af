// Finding and making elements. Text always goes in as text, never as markup.

/**
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [type]
 * @returns {T}
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof (type ?? HTMLElement))) throw new Error(`The page has no #${id}.`);
  return /** @type {T} */ (found);
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/**
 * Replace an element's children, unless nothing would change. Then screen readers do not repeat
 * the text, and a click that is under way still lands.
 * @param {HTMLElement} element
 * @param {(Node | string)[]} children
 */
export function fill(element, ...children) {
  if (el("div", {}, ...children).innerHTML !== element.innerHTML) {
    element.replaceChildren(...children);
  }
}
