// The guided practice: one hint for what is on the screen. It teaches the board, not a strategy.

import { bidderName, say } from "./names.js";
import { allocationOf } from "./variants.js";

/** @param {View} view @param {import("./move.js").Line | null} line @param {boolean} outbid */
export function coaching(view, line, outbid) {
  if (view.phase === "over") return gettext("Well done. That is all there is to it.");
  if (view.releasable) return gettext("Practice: press I agree to finish.");
  if (!line) {
    return gettext(
      "This is practice, with computer teammates. When it is not your turn, follow the bids on the blackboard.",
    );
  }
  const { turn, draft } = line;
  const bidder = bidderName(view, turn.bidder);
  if (turn.kind === "offer") {
    return draft.prizes.length < Math.min(2, turn.options.length)
      ? say(gettext("Practice: click your best outlined choices for %(bidder)s, two if you can."), {
          bidder,
        })
      : gettext("Practice: now press Send offer. The coordinator decides what to bid.");
  }
  const special = allocationOf(view).coaching(view, turn);
  if (special && !draft.prizes.length) return say(special, { bidder });
  if (!draft.prizes.length && turn.options.length) {
    const text = outbid
      ? gettext(
          "Practice: %(bidder)s was outbid, and prices have risen. Click one of its outlined choices.",
        )
      : gettext(
          "Practice: %(bidder)s is not paired yet. Click one of its outlined choices. The large number is the benefit.",
        );
    return say(text, { bidder });
  }
  return draft.amount
    ? gettext("Practice: now press Send bid. A higher bid is harder to beat, but raises the price.")
    : gettext("Practice: now type an amount above the price, or use the quick amounts.");
}
