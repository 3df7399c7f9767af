// Opening and closing a team's details. The address names the open team, so a refresh keeps it.

import { refresh } from "./live.js";

document.addEventListener("click", (event) => {
  const link = event.target instanceof Element && event.target.closest("a[data-details]");
  const wantsNewTab = event.ctrlKey || event.metaKey || event.shiftKey;
  if (!(link instanceof HTMLAnchorElement) || wantsNewTab) return;
  event.preventDefault();
  follow(link);
});

document.addEventListener("keydown", ({ key }) => {
  const close = document.querySelector("a[data-details=close]");
  if (key === "Escape" && close instanceof HTMLAnchorElement) follow(close);
});

/** Show the link's page without loading it anew, which would lose a half-typed message.
 * @param {HTMLAnchorElement} link
 */
async function follow(link) {
  const openTile = document.querySelector(".tile[aria-current]");
  const next = link.dataset.details === "close" ? openTile : document.getElementById("details");
  history.replaceState(null, "", link.href);
  await refresh();
  if (next instanceof HTMLElement) next.focus({ preventScroll: true });
}
