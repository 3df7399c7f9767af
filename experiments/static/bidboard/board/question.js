// The form for answering a belief probe or a review. It takes the place of the form for moves.

import { byId, el, fill } from "../dom.js";
import { isWatching } from "./change.js";
import { bidderName, joined, prizeName, say } from "./names.js";

export class QuestionForm {
  #shownAt = 0;
  #isProbe = false;

  /** @param {(answer: Answer, responseMs: number) => void} onAnswer */
  constructor(onAnswer) {
    byId("question").onsubmit = (event) => {
      event.preventDefault();
      const n = Number(/** @type {HTMLButtonElement} */ (event.submitter).value) || null;
      const took = Math.round(performance.now() - this.#shownAt);
      onAnswer(this.#isProbe ? { kind: "guess", prize: n } : { kind: "vote", release: n }, took);
    };
  }

  /** @param {View} view @param {boolean} asked */
  update(view, asked) {
    const form = byId("question");
    if (asked && form.hidden) this.#shownAt = performance.now();
    [form.hidden, this.#isProbe] = [!asked, view.probe !== null];
    const hasNoMove = asked || isWatching(view) || view.phase === "change";
    if (view.seat !== null) byId("move").hidden = hasNoMove;
    const buttons = answers(view).map(([n, text]) => el("button", { value: `${n}` }, text));
    if (!view.probe) buttons[0]?.classList.add("primary");
    fill(byId("answers"), ...buttons);
  }
}

/** @param {View} view @returns {[number, string][]} */
function answers(view) {
  /** @type {[number, string][]} */
  const found = (view.probe?.prizes ?? []).map((prize) => [prize, prizeName(view, prize)]);
  if (view.probe) return [...found, [0, gettext("I don't know")]];
  for (const bidder of view.releasable ?? []) {
    const held = view.prizes.filter(({ holder }) => holder === bidder);
    if (!held.length) continue;
    const prize = joined(held.map((each) => prizeName(view, each.prize)));
    const pair = { bidder: bidderName(view, bidder), prize };
    found.push([bidder, say(gettext("Release %(bidder)s from %(prize)s"), pair)]);
  }
  return [[0, gettext("I agree")], ...found];
}
