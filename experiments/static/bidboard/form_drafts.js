// Drafts of a survey or a quiz. The server keeps them, and this tab keeps what has not reached it.

import { keep, keptKeys, recall } from "./storage.js";

const PREFIX = "draft ";
const SAVE_AFTER_MS = 1000;

/** Send the drafts that an earlier page could not send, as when the connection was lost. */
export function sendLeftoverDrafts() {
  for (const key of keptKeys().filter((each) => each.startsWith(PREFIX))) {
    const draft = recall(key);
    if (draft !== null) send(key, draft);
  }
}

/**
 * Fill the form with anything newer than the server had, and save it whenever it changes.
 * @param {HTMLFormElement} form
 * @param {() => boolean} isOffline
 */
export function keepDraft(form, isOffline) {
  const { draft: address, stage = "" } = form.dataset;
  const key = `${PREFIX}${address} ${stage}`;
  const unsent = recall(key);
  if (unsent !== null) restore(form, new URLSearchParams(unsent));
  let [timer, saved] = [0, unsent === null ? serialised(form, stage) : ""];
  /** @type {HTMLElement | null} */
  let waitingButton = null;
  let isAnswering = false;

  async function save() {
    const draft = serialised(form, stage);
    const reply = await send(key, draft);
    timer = 0;
    if (reply) saved = draft;
    if (reply?.team_has_gone_on) document.getElementById("gone-on")?.removeAttribute("hidden");
    if (!reply || saved !== serialised(form, stage)) saveSoon();
    isAnswering = reply !== null;
    if (isAnswering && waitingButton) form.requestSubmit(waitingButton);
    isAnswering = false;
  }

  function saveSoon() {
    timer ||= setTimeout(save, SAVE_AFTER_MS);
  }

  for (const type of ["input", "click"]) {
    form.addEventListener(type, () => {
      if (serialised(form, stage) === saved && !timer) return;
      keep(key, serialised(form, stage));
      saveSoon();
    });
  }
  form.addEventListener("submit", (event) => {
    if (isAnswering || (navigator.onLine && !isOffline())) {
      [waitingButton, saved] = [null, serialised(form, stage)];
      return;
    }
    // Sending it now would show the browser's error page. It is sent when the server answers again.
    event.preventDefault();
    waitingButton = event.submitter;
    saveSoon();
  });
  document.addEventListener("visibilitychange", () => {
    const draft = serialised(form, stage);
    if (document.hidden && draft !== saved) navigator.sendBeacon(address ?? "", asBody(draft));
  });
  if (unsent !== null) saveSoon();
}

/**
 * Returns the server's answer, or null if there was none.
 * @param {string} key @param {string} draft
 * @returns {Promise<{ team_has_gone_on?: boolean } | null>}
 */
async function send(key, draft) {
  try {
    const reply = await fetch(key.split(" ")[1] ?? "", { method: "POST", body: asBody(draft) });
    if (reply.status >= 500) return null;
    if (recall(key) === draft) keep(key, null);
    return reply.ok ? await reply.json() : {};
  } catch {
    return null;
  }
}

/** @param {string} draft */
function asBody(draft) {
  return new URLSearchParams(draft);
}

/** @param {HTMLFormElement} form @param {string} stage */
function serialised(form, stage) {
  const fields = [...new FormData(form)].map(([name, value]) => [name, String(value)]);
  return new URLSearchParams([["stage", stage], ...fields]).toString();
}

/** @param {HTMLFormElement} form @param {URLSearchParams} draft */
function restore(form, draft) {
  for (const field of form.querySelectorAll("input:not([type=hidden]), textarea")) {
    if (!(field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement)) continue;
    const values = draft.getAll(field.dataset.name ?? field.name);
    if (field instanceof HTMLInputElement && ["radio", "checkbox"].includes(field.type)) {
      field.checked = values.includes(field.value);
    } else if (values[0] !== undefined) {
      field.value = values[0];
      field.dispatchEvent(new Event("input"));
    }
  }
}
