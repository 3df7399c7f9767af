// What just happened, and what it means for someone who is waiting. It reads only the view.

import { byId, el, fill } from "../dom.js";
import { bidderName, isForward, ownerOf, prizeName, say, shown } from "./names.js";

/** @param {View} view */
export function drawNews(view) {
  const last = view.history.filter((past) => past.awards.length + past.released.length).at(-1);
  const isOwn = (/** @type {Award} */ { prize, bidder, displaced }) =>
    [bidder, displaced].some((each) => each && ownerOf(view, each, prize) === view.seat);
  const awards = [...(last?.awards ?? [])].sort((a, b) => Number(isOwn(b)) - Number(isOwn(a)));
  const items = last?.released.length
    ? last.released.map((prize) => el("li", {}, releaseText(view, prize)))
    : awards.map((award) => el("li", isOwn(award) ? { class: "own" } : {}, awardText(view, award)));
  const nothing = el("li", { class: "hint" }, gettext("No bid has won yet."));
  fill(byId("news"), ...(items.length ? items : [nothing]));
  fill(byId("progress"), progress(view));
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

/** @param {View} view */
function progress(view) {
  const text = isForward(view)
    ? gettext("Tasks that have an asset: %(paired)s of %(all)s.")
    : gettext("Assets that have a task: %(paired)s of %(all)s.");
  const paired = view.prizes.filter(({ holder }) => holder !== null).length;
  return say(text, { paired, all: (isForward(view) ? view.tasks : view.assets).length });
}

/**
 * Return a sentence that tells a waiting person where they stand, and when their turn will come.
 * @param {View} view
 */
export function outlook(view) {
  const isBidding = view.phase === "offers" || view.phase === "revision";
  if (view.seat === null || !isBidding || view.turns.length) return "";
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
  const held = new Set(view.prizes.map(({ holder }) => holder));
  const bidders = view.cells.map(({ task, asset }) => (isForward(view) ? task : asset));
  if (!bidders.every((bidder) => held.has(bidder))) {
    return gettext("You can move again when the others have moved.");
  }
  return say(
    isForward(view)
      ? gettext("Each of your tasks has an asset for now. If one is outbid, it is your turn again.")
      : gettext("Each of your assets has a task for now. If one is outbid, it is your turn again."),
  );
}
