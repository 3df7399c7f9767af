// The pages between trials. They tell the server that the person is here, and follow their status.

import { byId, fill } from "./dom.js";
import { keepDraft, sendLeftoverDrafts } from "./form_drafts.js";
import { Link } from "./link.js";
import { announce, statusText } from "./notices.js";

const banner = byId("link");
const form = document.querySelector("form[data-draft]");
let isWriting = false;

new Link(`${banner.dataset.socket}?`, {
  message(message) {
    if (message.type !== "standing") return;
    announce(message);
    // Someone who is sent home while they fill in a form may finish it first.
    if (message.status !== banner.dataset.status && !isWriting) {
      location.replace(banner.dataset.link ?? "");
    }
  },
  status(status) {
    fill(banner, statusText(status));
    banner.hidden = status === "open";
  },
}).open();

// A slider has no answer until it is touched. Its starting position must not count as one.
for (const slider of document.querySelectorAll("input[type=range]")) {
  if (!(slider instanceof HTMLInputElement)) continue;
  const { name } = slider;
  const set = () => {
    slider.removeAttribute("data-unset");
    slider.name = name;
    slider.setCustomValidity("");
    const output = slider.parentElement?.querySelector("output");
    if (output) output.value = slider.value;
  };
  if ("unset" in slider.dataset) {
    [slider.dataset.name, slider.name] = [name, ""];
    if ("required" in slider.dataset)
      slider.setCustomValidity(gettext("Please click on the scale."));
  }
  slider.oninput = slider.onclick = set;
}

if (form instanceof HTMLFormElement) keepDraft(form, () => !banner.hidden);
form?.addEventListener("input", () => {
  isWriting = true;
});
sendLeftoverDrafts();
