// The panels beside the matrix: who is doing what, and every closed post.

import { el, fill } from "../dom.js";
import { bidderName, hue, prizeName, say, seatName, seatOrYou, shown } from "./names.js";
import { releaseText } from "./news.js";
import { timingOf } from "./variants.js";

/** @param {HTMLElement} list @param {View} view */
export function drawTeam(list, view) {
  const presences = {
    agent: gettext("agent"),
    expected: gettext("not here yet"),
    present: gettext("person"),
    outside: gettext("agent"),
    away: gettext("connection lost"),
    covered: gettext("agent standing in"),
  };
  const activities = {
    deciding: gettext("● deciding"),
    done: gettext("✓ done"),
    waiting: gettext("waiting"),
    unknown: "",
  };
  const rows = view.team.map(({ seat, presence, activity }) =>
    el(
      "li",
      {},
      swatch(seat),
      el("b", {}, seatName(view, seat)),
      el("small", { class: presence }, seat === view.seat ? gettext("you") : presences[presence]),
      el(
        "span",
        { class: `activity ${activity}` },
        view.watching.includes(seat) ? gettext("watching") : activities[activity],
      ),
    ),
  );
  fill(list, ...rows);
}

/** @param {HTMLElement} panel @param {View} view */
export function drawBlackboard(panel, view) {
  const open = { number: view.round, posts: view.posts, awards: null, released: [] };
  const rounds = [...view.history, open]
    .filter((r) => r.posts.length + r.released.length)
    .reverse();
  const heading = timingOf(view).heading();
  const parts = rounds.flatMap(({ number, posts, awards, released }) => [
    ...released.map((prize) => el("p", { class: "notice notes" }, releaseText(view, prize))),
    ...(heading ? [el("h3", {}, say(heading, { number }))] : []),
    // Bids are listed above offers, because newer posts are above older ones everywhere.
    el("ul", {}, ...[...posts].sort(byKind).map((post) => entry(view, post, awards))),
  ]);
  if (view.offers.length) {
    const offers = el("ul", {}, ...view.offers.map((offer) => standingOffer(view, offer)));
    parts.unshift(
      el("h3", {}, gettext("Offers that stand")),
      offers,
      el("h3", {}, gettext("Earlier")),
    );
  }
  const empty = el("p", { class: "hint" }, gettext("Bids appear here."));
  fill(panel, ...(parts.length ? parts : [empty]));
}

/** @param {View} view @param {Post & Offered} offer */
function standingOffer(view, offer) {
  const item = entry(view, offer, null);
  if (offer.price !== view.prizes[offer.prize - 1]?.price) {
    item.append(el("span", { class: "lost" }, gettext("stale")));
  }
  return item;
}

/** @param {Post} a @param {Post} b */
function byKind(a, b) {
  return Number(b.kind === "bid") - Number(a.kind === "bid");
}

/** @param {View} view @param {Post} post @param {Award[] | null} awards */
function entry(view, post, awards) {
  const bidder = bidderName(view, post.bidder);
  const who = seatOrYou(view, post.seat);
  if (post.kind === "pass") {
    const text = post.rests
      ? gettext("%(who)s passed, and let it rest")
      : gettext("%(who)s passed");
    return row(post, bidder, say(text, { who }));
  }
  const pair = `${bidder} → ${prizeName(view, post.prize)}`;
  const amount = shown(post.amount);
  if (post.kind === "offer") {
    const values = { who, amount, best: shown(post.best ?? ""), second: shown(post.second ?? "") };
    let text = gettext("%(who)s offered this, for a bid of %(amount)s");
    if (post.best) {
      text = gettext("%(who)s offered this, with a profit of %(best)s and for a bid of %(amount)s");
    }
    // With both profits, the amount tells nothing more, and people take it for advice.
    if (post.second) {
      text = gettext(
        "%(who)s offered this, with a profit of %(best)s. The second choice has a profit of %(second)s.",
      );
    }
    return row(post, pair, say(text, values));
  }
  const award = awards?.find(({ prize }) => prize === post.prize);
  const won = award?.bidder === post.bidder;
  let detail = say(gettext("%(who)s bid %(amount)s"), { who, amount });
  if (won && award?.displaced) {
    detail += say(gettext(", taking it from %(loser)s"), {
      loser: bidderName(view, award.displaced),
    });
  }
  const item = row(post, pair, detail);
  if (award) {
    item.append(
      el("span", { class: won ? "won" : "lost" }, won ? gettext("✓ won") : gettext("✗ outbid")),
    );
  }
  return item;
}

/** @param {Post} post @param {string} title @param {string} detail */
function row(post, title, detail) {
  const text = el("span", { class: "text" }, el("b", {}, title), " ", el("small", {}, detail));
  return el("li", { class: post.kind }, swatch(post.seat), text);
}

/** @param {number} seat */
function swatch(seat) {
  return el("span", { class: "swatch", "data-hue": hue(seat) });
}
