// The invitation page: copying a link.

for (const card of document.querySelectorAll(".invitation")) {
  const [field, button] = [card.querySelector("input"), card.querySelector("button")];
  button?.addEventListener("click", async () => {
    field?.select();
    try {
      await navigator.clipboard.writeText(field?.value ?? "");
      button.textContent = "Copied";
    } catch {
      // A page that is served over plain HTTP on a lab's network has no clipboard interface.
      button.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
    }
  });
}
