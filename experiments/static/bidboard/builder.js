// The study builder's conveniences. Its forms also work without them.

import { byId } from "./dom.js";
import { keep, recall } from "./storage.js";

const form = byId("builder", HTMLFormElement);
const POSITION = `builder ${location.pathname}`;

/** Show each field only while the menu that it depends on makes it matter. */
function showWhatMatters() {
  for (const field of form.querySelectorAll("[data-depends-on]")) {
    const menu = document.getElementById(field.getAttribute("data-depends-on") ?? "");
    const values = (field.getAttribute("data-values") ?? "").split(" ");
    if (menu instanceof HTMLSelectElement) {
      field.toggleAttribute("hidden", !values.includes(menu.value));
    }
  }
}

/** A preview or a launch takes the saved study, so neither is offered beside unsaved changes. */
function askToSaveFirst() {
  byId("save-first").hidden = false;
  for (const other of document.querySelectorAll("[data-needs-saving]")) {
    other.toggleAttribute("inert", true);
  }
}

/** A picture that is pasted into a page's text is uploaded. @param {ClipboardEvent} event */
function uploadPasted(event) {
  const editor = event.target instanceof Element ? event.target.closest(".page-editor") : null;
  const input = editor?.querySelector("input[type=file]");
  const [picture] = event.clipboardData?.files ?? [];
  // A word processor puts a picture of the copied text beside that text.
  if (!picture || event.clipboardData?.getData("text/plain")) return;
  if (!(input instanceof HTMLInputElement)) return;
  const files = new DataTransfer();
  // Browsers give every pasted picture the same name.
  files.items.add(new File([picture], `${Date.now()}-${picture.name}`, { type: picture.type }));
  input.files = files.files;
  input.dispatchEvent(new Event("change", { bubbles: true }));
  event.preventDefault();
}

/** After a save on the same tab, the page comes back where it was, or at the item just opened. */
function restorePosition() {
  const [tab, top] = (recall(POSITION) ?? "").split(" ");
  keep(POSITION, null);
  if (tab === currentTab()) scrollTo(0, Number(top));
  const place = document.getElementById(new URLSearchParams(location.search).get("at") ?? "");
  if (!place || !form.contains(place) || place.tagName === "SECTION") return;
  place.closest("details")?.toggleAttribute("open", true);
  const { top: from } = place.getBoundingClientRect();
  if (from < 0 || from > innerHeight - 200) place.scrollIntoView({ block: "start" });
}

function currentTab() {
  return document.querySelector(".tabs [aria-current]")?.getAttribute("value")?.split(" ")[1];
}

form.addEventListener("input", askToSaveFirst);
form.addEventListener("paste", uploadPasted);
form.addEventListener("submit", () => keep(POSITION, `${currentTab()} ${scrollY}`));
// This listens on the window, so that the console's check of a file's size comes first.
window.addEventListener("change", ({ target }) => {
  showWhatMatters();
  if (target instanceof HTMLElement && "saves" in target.dataset) form.requestSubmit();
});
window.addEventListener("pageshow", showWhatMatters);
if ("unsaved" in form.dataset) askToSaveFirst();
restorePosition();
