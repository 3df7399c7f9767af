// A belief probe's answers, which take the place of the form for moves.

import { byId, el, fill } from "../dom.js";
import { prizeName } from "./names.js";

export class ProbeForm {
  #shownAt = 0;

  /** @param {(guess: Guess, responseMs: number) => void} onGuess */
  constructor(onGuess) {
    byId("probe").onsubmit = (event) => {
      event.preventDefault();
      const prize = Number(/** @type {HTMLButtonElement} */ (event.submitter).value) || null;
      onGuess({ kind: "guess", prize }, Math.round(performance.now() - this.#shownAt));
    };
  }

  /** @param {View} view @param {Probe | null} probe */
  update(view, probe) {
    const form = byId("probe");
    if (probe && form.hidden) this.#shownAt = performance.now();
    form.hidden = !probe;
    if (view.seat !== null) byId("move").hidden = !!probe;
    const answers = (probe?.prizes ?? []).map((prize) =>
      el("button", { value: String(prize) }, prizeName(view, prize)),
    );
    fill(byId("guesses"), ...answers, el("button", { value: "0" }, gettext("I don't know")));
  }
}
