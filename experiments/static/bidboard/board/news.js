// What just happened, and what it means for someone who is waiting. It reads only the view.

import { byId, el, fill } from "../dom.js";
import { isWatching } from "./change.js";
import { bidderName, isForward, ownerOf, prizeName, say, shown } from "./names.js";
import { allocationOf } from "./variants.js";

/** @param {View} view */
export function drawNews(view) {
  const last = view.history.filter((past) => past.awards.length + past.released.length).at(-1);
  const isOwn = (/** @type {Award} */ { prize, bidder, displaced }) =>
    [bidder, displaced].some((each) => each && ownerOf(view, each, prize) === view.seat);
  const awards = [...(last?.awards ?? [])].sort((a, b) => Number(isOwn(b)) - Number(isOwn(a)));
  const items = last?.released.length
    ? last.released.map((prize) => el("li", {}, releaseText(view, prize)))
    : awards.map((award) => el("li", isOwn(award) ? { class: "own" } : {}, awardText(view, award)));
  const nothing = el(
    "li",
    { class: "hint" },
    view.notice ? gettext("No bid has won since the change.") : gettext("No bid has won yet."),
  );
  fill(byId("news"), ...(items.length ? items : [nothing]));
  fill(byId("progress"), allocationOf(view).progress(view));
}

/** @param {View} view @param {number} prize */
export function releaseText(view, prize) {
  return say(gettext("%(prize)s was released, and costs 0 again."), {
    prize: prizeName(view, prize),
  });
}

/** @param {View} view @param {Award} award */
function awardText(view, { prize, bidder, price, displaced }) {
  const text = displaced
    ? gettext("%(bidder)s took %(prize)s from %(loser)s, at %(price)s.")
    : gettext("%(bidder)s got %(prize)s, at %(price)s.");
  return say(text, {
    bidder: bidderName(view, bidder),
    prize: prizeName(view, prize),
    loser: bidderName(view, displaced ?? 0),
    price: shown(price),
  });
}

/**
 * Return a sentence that tells a waiting person where they stand, and when their turn will come.
 * @param {View} view
 */
export function outlook(view) {
  const isBidding = view.phase === "offers" || view.phase === "revision";
  if (view.seat === null || !isBidding || view.turns.length || isWatching(view)) return "";
  const posts = view.posts.filter(({ seat }) => seat === view.seat);
  if (posts.some(({ kind }) => kind === "bid")) {
    return gettext("When everyone has moved, you will see whether your bid has won.");
  }
  if (view.seat === view.structure.coordinator) {
    return gettext("Your turn comes when your teammates' offers have arrived.");
  }
  if ([...posts, ...view.offers].some(({ seat, kind }) => seat === view.seat && kind === "offer")) {
    return gettext("The coordinator compares your offer with the others, and then bids.");
  }
  const allocation = allocationOf(view);
  const bidders = view.cells.map(({ task, asset }) => (isForward(view) ? task : asset));
  if (bidders.some((bidder) => allocation.isInPlay(view, bidder))) {
    return gettext("You can move again when the others have moved.");
  }
  return say(allocation.settledOutlook(view));
}
