// The line under the form that says whether the person's last move was taken.

import { byId, fill } from "../dom.js";
import { keep, recall } from "../storage.js";
import { stageOf } from "./change.js";
import { bidderName, prizeName, say, shown } from "./names.js";

export class Receipt {
  #key;
  /** The last move that the server accepted, unless a later one failed. @type {Move | Answer | null} */
  #accepted;
  #isRefused = false;
  #stage = 0;
  /** For each open line, how many posts the seat had made on it. @type {Map<number, number>} */
  #open = new Map();
  /** The lines for which the person has sent a move that the view does not show yet. */
  #sent = new Set();
  /** The lines that were played without the person since their last move. */
  #missed = new Set();

  /** @param {string} seat A name for this seat in this trial, under which the receipt is kept. */
  constructor(seat) {
    this.#key = `receipt ${seat}`;
    this.#accepted = JSON.parse(recall(this.#key) ?? "null");
  }

  /** @param {Move | Answer} move */
  noteSent(move) {
    if ("bidder" in move) this.#sent.add(move.bidder);
    this.#missed.clear();
  }

  /** @param {Move | Answer} move @param {boolean} isAccepted */
  noteAnswer(move, isAccepted) {
    if (move.kind === "ready") return;
    if (!isAccepted && "bidder" in move) this.#sent.delete(move.bidder);
    this.#isRefused = !isAccepted;
    this.#remember(isAccepted ? move : null);
  }

  /** Forget the last move and the open lines, as when the person plays in another window. */
  forget() {
    this.#open.clear();
    this.#remember(null);
  }

  /** @param {View} view @param {boolean} isSending Whether a move still awaits its answer. */
  update(view, isSending) {
    // A change empties the history, and may give a line's number to another task.
    if (view.phase === "change" || (this.#stage && this.#stage !== stageOf(view))) {
      this.forget();
      this.#sent.clear();
      this.#missed.clear();
    }
    this.#stage = stageOf(view);
    const posts = [...view.history.flatMap((past) => past.posts), ...view.posts];
    const own = posts.filter(({ seat }) => seat === view.seat);
    const count = (/** @type {number} */ line) => own.filter((p) => p.bidder === line).length;
    for (const [bidder, before] of this.#open) {
      if (count(bidder) === before || this.#sent.delete(bidder)) continue;
      this.#missed.add(bidder);
      this.#remember(null);
    }
    this.#open = new Map(view.turns.map(({ bidder }) => [bidder, count(bidder)]));
    const isPass = own.filter(({ bidder }) => this.#missed.has(bidder)).at(-1)?.kind === "pass";
    const [look, text] = this.#status(view, isSending, isPass);
    byId("receipt").className = `receipt ${look}`;
    fill(byId("receipt"), text);
  }

  /** @param {Move | Answer | null} move */
  #remember(move) {
    this.#accepted = move;
    keep(this.#key, move && JSON.stringify(move));
  }

  /**
   * @param {View} view @param {boolean} isSending
   * @param {boolean} isPass Whether a missed line counted as a pass.
   * @returns {[string, string]} A class of the stylesheet, and the text.
   */
  #status(view, isSending, isPass) {
    if (isSending) return ["", gettext("Your move is on its way…")];
    if (this.#missed.size) {
      const names = [...this.#missed].map((bidder) => bidderName(view, bidder)).join(", ");
      const text = isPass
        ? gettext("✗ You did not move in time for %(names)s. That counts as a pass.")
        : gettext("✗ You did not move in time for %(names)s, so a move was made for you.");
      return ["failed", say(text, { names })];
    }
    if (this.#isRefused) return ["failed", gettext("✗ Your last move was not taken.")];
    return this.#accepted ? ["taken", received(view, this.#accepted)] : ["", ""];
  }
}

/** @param {View} view @param {Move | Answer} move */
function received(view, move) {
  if (!("bidder" in move)) return gettext("✓ Your answer was received.");
  const bidder = bidderName(view, move.bidder);
  if (move.kind === "pass") {
    return say(gettext("✓ Your last move was received: a pass for %(bidder)s."), { bidder });
  }
  if (move.kind === "offer") {
    const prize = move.prizes.map((each) => prizeName(view, each)).join(", ");
    const text = gettext("✓ Your last offer was received: %(bidder)s → %(prize)s.");
    return say(text, { bidder, prize });
  }
  const text = gettext("✓ Your last bid was received: %(amount)s for %(bidder)s → %(prize)s.");
  return say(text, { bidder, prize: prizeName(view, move.prize), amount: shown(move.amount) });
}
