// Parts of a console page that keep themselves current.

const REFRESH_MS = 1000;

/**
 * Bring each `data-live` element up to date. Once the server's page has none, this one is loaded
 * anew, unless the element says "keep" because something beside it may be half typed.
 */
async function refresh() {
  const stale = document.getElementById("stale");
  try {
    const reply = await fetch(location.href, { headers: { "X-Refresh": "1" } });
    if (reply.status >= 500) throw new Error(reply.statusText);
    if (reply.redirected) return location.replace(reply.url);
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const keep = document.querySelector("[data-live=keep]");
    if (!keep && !page.querySelector("[data-live]")) return location.reload();
    for (const old of document.querySelectorAll("[data-live]")) {
      const fresh = page.getElementById(old.id);
      if (fresh) morph(old, fresh);
    }
    if (stale) stale.hidden = true;
  } catch {
    if (stale) stale.hidden = false;
  }
  keepCurrent();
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
  const [before, after] = [[...old.childNodes], [...fresh.childNodes]];
  after.forEach((child, index) => {
    const counterpart = before[index];
    if (counterpart) morph(counterpart, child);
    else old.append(child);
  });
  for (const surplus of before.slice(after.length)) surplus.remove();
}

/** @param {Element} element */
function identity(element) {
  const act = element instanceof HTMLButtonElement ? element.value : "";
  return `${element.tagName}#${element.id}/${act}`;
}

export function keepCurrent() {
  if (document.querySelector("[data-live]")) setTimeout(refresh, REFRESH_MS);
}
