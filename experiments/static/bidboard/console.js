// The console's pages: parts that keep themselves current, confirmations, and limits on uploads.

const REFRESH_MS = 1000;

/**
 * Swap in each `data-live` element that has changed. One that holds the focus or a selection is
 * left alone, and once the page has none left, it is loaded anew.
 */
async function refresh() {
  const stale = document.getElementById("stale");
  try {
    const reply = await fetch(location.href, { headers: { "X-Refresh": "1" } });
    if (reply.status >= 500) throw new Error(reply.statusText);
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    if (!page.querySelector("[data-live]")) return location.reload();
    for (const old of document.querySelectorAll("[data-live]")) {
      const fresh = page.getElementById(old.id);
      if (fresh && !inUse(old) && markup(fresh) !== markup(old)) old.replaceWith(fresh);
    }
    if (stale) stale.hidden = true;
  } catch {
    if (stale) stale.hidden = false;
  }
  setTimeout(refresh, REFRESH_MS);
}

/** @param {Element} part */
function inUse(part) {
  const selection = getSelection();
  const selected = selection?.isCollapsed === false && part.contains(selection.anchorNode);
  return (
    selected || !!part.querySelector(":is(input, select, textarea):focus, :is(a, button):active")
  );
}

/** Each response masks the CSRF token anew, which is no change. @param {Element} part */
function markup(part) {
  return part.innerHTML.replace(/name="csrfmiddlewaretoken" value="\w+"/g, "");
}

if (document.querySelector("[data-live]")) setTimeout(refresh, REFRESH_MS);

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

document.addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement)) return;
  // Filling in a field picks the choice that it belongs to.
  const choice = target.closest("[data-choice]")?.querySelector("input[type=radio]");
  if (choice instanceof HTMLInputElement) choice.checked = true;
  if (target.dataset.largest) {
    const largest = Number(target.dataset.largest);
    const over = [...(target.files ?? [])].some((file) => file.size > largest);
    target.setCustomValidity(over ? `The limit is ${Math.floor(largest / 1e6)} MB.` : "");
    target.reportValidity();
  }
});
