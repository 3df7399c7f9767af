// Parts of a console page that keep themselves current.

const REFRESH_MS = 1000;
/** How many refreshes have been asked for, and which of them the page shows. */
let [asked, shown] = [0, 0];

/**
 * Bring each `data-live` element up to date. Once the server's page has none, this one is loaded
 * anew, unless the element says "keep" because something beside it may be half typed.
 */
export async function refresh() {
  const number = ++asked;
  const stale = document.getElementById("stale");
  try {
    const reply = await fetch(location.href, { headers: { "X-Refresh": "1" } });
    if (reply.status >= 500) throw new Error(reply.statusText);
    if (reply.redirected) return location.replace(reply.url);
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    if (number < shown) return; // A later answer has overtaken this one.
    shown = number;
    const keep = document.querySelector("[data-live=keep]");
    if (!keep && !page.querySelector("[data-live]")) return location.reload();
    const focused = document.activeElement;
    for (const old of document.querySelectorAll("[data-live]")) {
      const fresh = page.getElementById(old.id);
      if (fresh) morph(old, fresh);
    }
    // An element that was moved has lost the focus.
    if (focused instanceof HTMLElement && focused !== document.activeElement) {
      focused.focus({ preventScroll: true });
    }
    if (stale) stale.hidden = true;
  } catch {
    if (stale) stale.hidden = false;
  }
}

/**
 * Change only what differs, so that the focus, a selection and a click under way all survive.
 * A button is never changed into another: a click must not land on an action that was not meant.
 * That is why this is not left to idiomorph or htmx, which reuse any element of the same tag.
 * @param {ChildNode} old @param {ChildNode} fresh
 */
function morph(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (!(old instanceof Element && fresh instanceof Element) || identity(old) !== identity(fresh)) {
    return old.replaceWith(fresh);
  }
  for (const { name } of [...old.attributes]) old.toggleAttribute(name, fresh.hasAttribute(name));
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  morphChildren(old, fresh);
}

/**
 * A child with an id keeps its element wherever it moves. The others are paired in their order.
 * @param {Element} old @param {Element} fresh
 */
function morphChildren(old, fresh) {
  const named = new Map([...old.children].filter(idOf).map((child) => [child.id, child]));
  const unnamed = [...old.childNodes].filter((child) => !idOf(child));
  const pairs = [...fresh.childNodes].map((child) => {
    const counterpart = idOf(child) ? named.get(idOf(child)) : unnamed.shift();
    named.delete(idOf(child));
    return { child, counterpart };
  });
  for (const surplus of [...named.values(), ...unnamed]) surplus.remove();
  pairs.forEach(({ child, counterpart }, index) => {
    const [wanted, present = null] = [counterpart ?? child, old.childNodes[index]];
    if (wanted !== present) old.insertBefore(wanted, present);
    if (counterpart) morph(counterpart, child);
  });
}

/** @param {ChildNode} node */
function idOf(node) {
  return (node instanceof Element && node.getAttribute("id")) || "";
}

/** @param {Element} element */
function identity(element) {
  const act = element instanceof HTMLButtonElement ? element.value : "";
  return `${element.tagName}#${element.id}/${act}`;
}

export function keepCurrent() {
  if (document.querySelector("[data-live]"))
    setTimeout(() => refresh().then(keepCurrent), REFRESH_MS);
}
