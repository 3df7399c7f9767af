// The console's pages: confirmations, limits on uploads, and not losing what has been typed.

import "./copy.js";
import { keepCurrent } from "./live.js";

keepCurrent();

/** A `data-guard` form that has been changed and not sent. @type {Element | null} */
let unsaved = null;

document.addEventListener("input", ({ target }) => {
  if (target instanceof Element) unsaved ??= target.closest("[data-guard]");
});

window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
  else if (event.target === unsaved) unsaved = null;
});

document.querySelector("[data-print]")?.addEventListener("click", () => window.print());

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
