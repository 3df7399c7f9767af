// The line under the form that says whether the person's last move was taken.

import { byId, fill } from "../dom.js";
import { bidderName, prizeName, say, shown } from "./names.js";

export class Receipt {
  /** For each open line, how many posts the seat had made on it. @type {Map<number, number>} */
  #open = new Map();
  /** The lines for which the person has sent a move that the view does not show yet. */
  #sent = new Set();
  /** The lines that were played without the person since their last move. */
  #missed = new Set();
  #isRefused = false;
  #hasAnswered = false;

  /** @param {Move | Answer} move */
  noteSent(move) {
    if ("bidder" in move) this.#sent.add(move.bidder);
    this.#missed.clear();
    [this.#isRefused, this.#hasAnswered] = [false, !("bidder" in move)];
  }

  /** @param {Move | Answer} move */
  noteRefused(move) {
    if ("bidder" in move) this.#sent.delete(move.bidder);
    this.#isRefused = true;
  }

  /** Forget the open lines, because the person may play them in another window. */
  forget() {
    this.#open.clear();
  }

  /** @param {View} view @param {boolean} isSending Whether a move still awaits its answer. */
  update(view, isSending) {
    const posts = [...view.history.flatMap((past) => past.posts), ...view.posts];
    const own = posts.filter(({ seat }) => seat === view.seat);
    const count = (/** @type {number} */ line) => own.filter((p) => p.bidder === line).length;
    for (const [bidder, before] of this.#open) {
      if (count(bidder) > before && !this.#sent.delete(bidder)) this.#missed.add(bidder);
    }
    this.#open = new Map(view.turns.map(({ bidder }) => [bidder, count(bidder)]));
    const [look, text] = this.#status(view, own.at(-1), isSending);
    byId("receipt").className = `receipt ${look}`;
    fill(byId("receipt"), text);
  }

  /**
   * @param {View} view @param {Post | undefined} last @param {boolean} isSending
   * @returns {[string, string]} A class of the stylesheet, and the text.
   */
  #status(view, last, isSending) {
    if (isSending) return ["", gettext("Your move is on its way…")];
    if (this.#missed.size) {
      const names = [...this.#missed].map((bidder) => bidderName(view, bidder)).join(", ");
      const text =
        last?.kind === "pass"
          ? gettext("✗ You did not move in time for %(names)s. That counts as a pass.")
          : gettext("✗ You did not move in time for %(names)s, so a move was made for you.");
      return ["failed", say(text, { names })];
    }
    if (this.#isRefused) return ["failed", gettext("✗ Your last move was not taken.")];
    if (this.#hasAnswered) return ["taken", gettext("✓ Your answer was received.")];
    return last ? ["taken", received(view, last)] : ["", ""];
  }
}

/** @param {View} view @param {Post} post */
function received(view, post) {
  const bidder = bidderName(view, post.bidder);
  if (post.kind === "pass") {
    return say(gettext("✓ Your last move was received: a pass for %(bidder)s."), { bidder });
  }
  const text =
    post.kind === "bid"
      ? gettext("✓ Your last bid was received: %(amount)s for %(bidder)s → %(prize)s.")
      : gettext("✓ Your last offer was received: %(bidder)s → %(prize)s.");
  return say(text, { bidder, prize: prizeName(view, post.prize), amount: shown(post.amount) });
}
