// The instructions for a person's new part. They are fetched only once the change has come.

import { byId, el, fill } from "../dom.js";
import { hasNewParts, isWatching } from "./change.js";

const RETRY_MS = 2000;

export class NewPart {
  /** The structure for which the texts were last asked for. */
  #structure = "";
  #onLoad;

  /** @param {() => void} onLoad Is called when the hints for the form have been replaced. */
  constructor(onLoad) {
    this.#onLoad = onLoad;
  }

  /** @param {View} view */
  update(view) {
    if (view.seat === null || !view.notice) return;
    byId("new-part").hidden = view.phase !== "change" || !hasNewParts(view) || isWatching(view);
    byId("rules").hidden = isWatching(view);
    // A page that was loaded in mid-trial has the first stage's texts, whatever has come since.
    const structure = JSON.stringify(view.structure);
    if (structure === this.#structure) return;
    this.#structure = structure;
    fill(byId("new-part"));
    void this.#load(structure);
  }

  /** @param {string} structure */
  async #load(structure) {
    if (structure !== this.#structure) return;
    try {
      const reply = await fetch(byId("change").dataset.part ?? "");
      if (!reply.ok) throw new Error(reply.statusText);
      /** @type {PartTexts} */
      const texts = await reply.json();
      if (structure === this.#structure) this.#show(texts);
    } catch {
      setTimeout(() => this.#load(structure), RETRY_MS);
    }
  }

  /** @param {PartTexts} texts */
  #show({ summary, rules, hints }) {
    if (!summary || rules === undefined) return;
    fill(byId("new-part"), el("h3", {}, gettext("Your part now")), el("p", {}, summary.join(" ")));
    // The server has drawn this with the page's own template, which escapes all text.
    byId("explanation").innerHTML = rules;
    Object.assign(byId("hint").dataset, hints);
    this.#onLoad();
  }
}
