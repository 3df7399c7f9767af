// Buttons that copy a field's text.

document.addEventListener("click", async ({ target: button }) => {
  if (!(button instanceof HTMLButtonElement) || !button.dataset.copy) return;
  const field = /** @type {HTMLInputElement} */ (document.getElementById(button.dataset.copy));
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    button.textContent = "Copied";
  } catch {
    // A page that is served over plain HTTP on a lab's network has no clipboard interface.
    button.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  }
});
