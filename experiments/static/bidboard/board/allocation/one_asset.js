// The paper's allocation: a bidder holds at most one prize, and bids while it has none.

import { isForward, say } from "../names.js";

/** @type {Allocation} */
export const oneAsset = {
  isInPlay: (view, bidder) => !view.prizes.some(({ holder }) => holder === bidder),
  settledLabel: () => gettext("✓ paired"),
  heldNote: () => "",
  progress(view) {
    const text = isForward(view)
      ? gettext("Tasks that have an asset: %(paired)s of %(all)s.")
      : gettext("Assets that have a task: %(paired)s of %(all)s.");
    const paired = view.prizes.filter(({ holder }) => holder !== null).length;
    return say(text, { paired, all: (isForward(view) ? view.tasks : view.assets).length });
  },
  settledOutlook: (view) =>
    isForward(view)
      ? gettext("Each of your tasks has an asset for now. If one is outbid, it is your turn again.")
      : gettext("Each of your assets has a task for now. If one is outbid, it is your turn again."),
  instruction: () => "",
  coaching: () => "",
  draw() {},
};
