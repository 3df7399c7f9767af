// The demo's home page: the list of seats and the uploaded matrix follow the other choices.

import { byId } from "./dom.js";

const form = byId("game", HTMLFormElement);
const seats = byId("seats");
const shaping = ["structure", "matrix", "size", "file", "dms", "direction"];
let latest = 0;

async function refreshSeats() {
  const request = ++latest;
  seats.ariaBusy = "true";
  try {
    const reply = await fetch(form.dataset.seats ?? "", {
      method: "POST",
      body: new FormData(form),
    });
    const markup = await reply.text();
    if (request !== latest || !reply.ok) return;
    const [focused, before] = [document.activeElement?.id ?? "", ticked()];
    const parts = new DOMParser().parseFromString(markup, "text/html");
    for (const id of ["seats", "preview"]) {
      byId(id).replaceChildren(...(parts.getElementById(id)?.children ?? []));
    }
    // Someone may have ticked a seat while the request was under way.
    const boxes = [...seats.querySelectorAll("input")];
    if (boxes.some((box) => before.includes(box.value))) {
      for (const box of boxes) box.checked = before.includes(box.value);
    }
    if (focused.startsWith("seat-")) document.getElementById(focused)?.focus();
  } finally {
    if (request === latest) seats.ariaBusy = "false";
    relabel();
  }
}

function ticked() {
  return new FormData(form).getAll("people");
}

function relabel() {
  byId("play").textContent = ticked().length > 1 ? "Invite and play" : "Play";
  byId("per-side").hidden = new FormData(form).get("structure") !== "checkerboard";
}

form.addEventListener("change", ({ target }) => {
  const name = /** @type {HTMLInputElement} */ (target).name;
  const source = /** @type {RadioNodeList} */ (form.elements.namedItem("matrix"));
  if (name === "size") source.value = "random";
  if (name === "file") source.value = "file";
  const isReadingOption = byId("reading").contains(/** @type {Node} */ (target));
  // The matrix is shown below the first screen, where it could be overlooked.
  const reveal = () => name === "file" && byId("preview").scrollIntoView({ block: "nearest" });
  if (shaping.includes(name) || isReadingOption) void refreshSeats().then(reveal);
  relabel();
});

// After Back, the browser restores the choices but not the seats that went with them.
window.addEventListener("pageshow", () => {
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (
    performance.getEntriesByType("navigation")
  );
  if (visit?.type === "back_forward") void refreshSeats();
  relabel();
});
