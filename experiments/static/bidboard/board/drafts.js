// What the person has picked and typed but not sent. No view from the server overwrites it.

import { stageOf } from "./change.js";
import { shown } from "./names.js";
import { timingOf } from "./variants.js";

/** @typedef {{ prizes: number[], amount: string, typed: boolean, touched: boolean, shownAt: number }} Draft */

export class Drafts {
  /** @type {Map<number, Draft>} */
  #drafts = new Map();
  #phase = "";
  #bidder = 0;
  /** The lines that still need a move. @type {Turn[]} */
  turns = [];

  /** @param {View} view @param {(Move | Answer)[]} sent This round's moves that are on their way. */
  update(view, sent) {
    const phase = `${stageOf(view)}/${timingOf(view).period(view)}`;
    if (phase !== this.#phase) {
      [this.#phase, this.#bidder] = [phase, 0];
      this.#drafts.clear();
    }
    this.turns = view.turns.filter(
      ({ bidder }) => !sent.some((move) => "bidder" in move && move.bidder === bidder),
    );
    for (const bidder of this.#drafts.keys()) {
      const open = view.turns.some((turn) => turn.bidder === bidder);
      if (!open && view.phase === "offers") this.#drafts.delete(bidder);
    }
    for (const { bidder, options } of this.turns) {
      const blank = { prizes: [], amount: "", typed: false, touched: false, shownAt: 0 };
      /** @type {Draft} */
      const draft = this.#drafts.get(bidder) ?? blank;
      this.#drafts.set(bidder, draft);
      draft.prizes = draft.prizes.filter((prize) => options.some((each) => each.prize === prize));
      const move = view.suggestions.find((suggestion) => suggestion.bidder === bidder);
      if (!move || draft.typed || draft.touched) continue;
      // A suggestion follows the prices until the person makes it their own.
      draft.prizes = move.kind === "bid" ? [move.prize] : move.kind === "offer" ? move.prizes : [];
      draft.amount = move.kind === "bid" ? shown(move.amount) : "";
    }
  }

  /** The line that the person is working on. */
  get current() {
    const turn = this.turns.find(({ bidder }) => bidder === this.#bidder) ?? this.turns[0];
    // A line that opens later must not become the current one.
    this.#bidder = turn?.bidder ?? this.#bidder;
    const draft = turn && this.#drafts.get(turn.bidder);
    if (!turn || !draft) return null;
    draft.shownAt ||= performance.now();
    return { turn, draft };
  }

  /**
   * Pick a cell, and make its line the current one. Returns whether it can be picked.
   * @param {number} bidder @param {number} prize
   */
  pick(bidder, prize) {
    const turn = this.turns.find((each) => each.bidder === bidder);
    const draft = this.#drafts.get(bidder);
    if (!draft || !turn?.options.some((choice) => choice.prize === prize)) return false;
    const picked = draft.prizes.includes(prize);
    draft.touched = true;
    const wasCurrent = this.current?.turn === turn;
    this.#bidder = bidder;
    if (turn.kind === "bid") {
      // A suggested amount belongs to the suggested cell.
      if (!picked && !draft.typed) draft.amount = "";
      draft.prizes = [prize];
    } else if (!picked) {
      draft.prizes = [...draft.prizes.slice(-1), prize];
    } else if (wasCurrent && draft.prizes.length > 1) {
      draft.prizes = draft.prizes.filter((other) => other !== prize);
    }
    return true;
  }
}
