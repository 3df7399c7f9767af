// The pages between trials. They tell the server that the person is here, and follow their status.

import { byId, fill } from "./dom.js";
import { keepDraft, sendLeftoverDrafts } from "./form_drafts.js";
import { Link } from "./link.js";
import { announce, statusText } from "./notices.js";
import { prepareQuestions } from "./questions.js";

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

if (form instanceof HTMLFormElement) {
  const showThoseThatApply = prepareQuestions(form);
  keepDraft(form, () => !banner.hidden);
  showThoseThatApply();
}
form?.addEventListener("input", () => {
  isWriting = true;
});
sendLeftoverDrafts();
