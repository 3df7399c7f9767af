// The one sentence that says what to do now, and the news that must not be missed.

import { isWatching } from "./change.js";
import {
  bidderName,
  isForward,
  joined,
  ownerOf,
  prizeName,
  say,
  seatName,
  shown,
} from "./names.js";
import { allocationOf } from "./variants.js";

/** @param {View} view @param {Turn | undefined} turn @param {number} lines How many are open. */
export function prompt(view, turn, lines) {
  if (view.phase === "over") return gettext("The trial is over.");
  if (view.idle) {
    return gettext(
      "Are you still there? You missed two deadlines, so an agent plays for you until you answer.",
    );
  }
  if (view.paused) return gettext("The experimenter has paused the trial. The clock stands still.");
  if (isWatching(view)) {
    return gettext("You have no part in this stage, so you watch. You keep the team's pay.");
  }
  if (view.must_read) return gettext("Read what has changed. Bidding goes on when all are ready.");
  if (view.probe) return question(view, view.probe);
  if (view.releasable) {
    return gettext(
      "The pairs are complete. Agree to finish, or release one so that it can bid again.",
    );
  }
  if (view.phase === "waiting") {
    const absent = view.team.filter(
      ({ presence }) => presence === "expected" || presence === "away",
    );
    if (!absent.length) return gettext("Waiting for the team to be ready…");
    return say(gettext("Waiting for %(seats)s to join."), { seats: listed(view, absent) });
  }
  if (turn) {
    const count = gettext("You have %(lines)s moves to make now.");
    const more = lines > 1 ? ` ${say(count, { lines })}` : "";
    return say(instruction(view, turn), { bidder: bidderName(view, turn.bidder) }) + more;
  }
  if (view.turns.length) return gettext("Sending…");
  const deciding = view.team.filter(({ activity }) => activity === "deciding");
  const seats = deciding.length ? listed(view, deciding) : gettext("the others");
  const acted = view.posts.some((post) => post.seat === view.seat);
  if (view.phase === "change") return say(gettext("Still reading: %(seats)s."), { seats });
  if (view.seat === null) return say(gettext("Deciding now: %(seats)s."), { seats });
  if (acted) return say(gettext("Sent. Waiting for %(seats)s."), { seats });
  return say(gettext("Nothing for you to do right now. Waiting for %(seats)s."), { seats });
}

/** @param {View} view @param {Probe} probe */
function question(view, { seat, bidder, about }) {
  let text = isForward(view)
    ? gettext("A question: which asset will %(seat)s go for next, for %(bidder)s?")
    : gettext("A question: which task will %(seat)s go for next, for %(bidder)s?");
  if (about === "best") {
    text = isForward(view)
      ? gettext("Please guess: which asset does %(seat)s see as the best for %(bidder)s?")
      : gettext("Please guess: which task does %(seat)s see as the best for %(bidder)s?");
  }
  return say(text, { seat: seatName(view, seat), bidder: bidderName(view, bidder) });
}

/** @param {View} view @param {Turn} turn */
function instruction(view, turn) {
  if (!turn.options.length) return gettext("You have no allowed choice for %(bidder)s, so pass.");
  const special = allocationOf(view).instruction(view, turn);
  if (special) return special;
  if (view.settings.aid === "suggest") {
    return turn.kind === "offer"
      ? gettext("Your turn: send the suggested offer for %(bidder)s, or change it.")
      : gettext("Your turn: send the suggested bid for %(bidder)s, or change it.");
  }
  if (turn.kind === "offer") {
    if (turn.options.length === 1) {
      return gettext("Your turn: pick your only choice for %(bidder)s, and offer it.");
    }
    return isForward(view)
      ? gettext("Your turn: pick your two best assets for %(bidder)s, and offer them.")
      : gettext("Your turn: pick your two best tasks for %(bidder)s, and offer them.");
  }
  if (view.seat === view.structure.coordinator) {
    return isForward(view)
      ? gettext("Your turn: pick the best of the outlined assets for %(bidder)s, and bid.")
      : gettext("Your turn: pick the best of the outlined tasks for %(bidder)s, and bid.");
  }
  return isForward(view)
    ? gettext("Your turn: pick an asset for %(bidder)s, and bid for it.")
    : gettext("Your turn: pick a task for %(bidder)s, and bid for it.");
}

/** @param {View} view @param {Teammate[]} mates */
function listed(view, mates) {
  if (mates.length > 4) return say(gettext("%(count)s players"), { count: mates.length });
  return joined(mates.map(({ seat }) => seatName(view, seat)));
}

/**
 * Return a sentence for each of this seat's bidders that was outbid and has not bid again.
 * @param {View} view
 */
export function outbidNotices(view) {
  if (view.phase === "over") return [];
  /** @type {Map<number, Award>} */
  const lost = new Map();
  const tied = new Set();
  for (const { posts, awards } of view.history) {
    for (const award of awards) {
      if (award.displaced) lost.set(award.displaced, award);
      tied.delete(award.displaced);
    }
    for (const post of posts) {
      // A bidder with several prizes can win one, or rest, in the round in which it loses another.
      const isDisplaced = awards.some(({ displaced }) => displaced === post.bidder);
      if (post.kind === "pass" && post.rests && !isDisplaced) lost.delete(post.bidder);
      if (post.kind !== "bid") continue;
      const award = awards.find(({ prize }) => prize === post.prize);
      const isBeaten = award !== undefined && award.bidder !== post.bidder;
      if (isBeaten) lost.set(post.bidder, award);
      else if (!isDisplaced) lost.delete(post.bidder);
      if (isBeaten && award.price === post.amount) tied.add(post.bidder);
      else tied.delete(post.bidder);
    }
  }
  return [...lost]
    .filter(([bidder, { prize }]) => {
      const replayed = view.posts.some((post) => post.seat === view.seat && post.bidder === bidder);
      const mine = ownerOf(view, bidder, prize) === view.seat;
      const isInPlay = allocationOf(view).isInPlay(view, bidder);
      return !replayed && isInPlay && (mine || view.turns.some((turn) => turn.bidder === bidder));
    })
    .map(([bidder, award]) => {
      let sentence =
        award.displaced === bidder
          ? gettext("Outbid! %(bidder)s lost %(prize)s to %(winner)s, at %(price)s.")
          : gettext("Outbid! %(prize)s went to %(winner)s, at %(price)s, and not to %(bidder)s.");
      if (tied.has(bidder)) {
        sentence = gettext(
          "A tie at %(price)s! %(prize)s goes to %(winner)s, which comes before %(bidder)s.",
        );
      }
      return say(sentence, {
        bidder: bidderName(view, bidder),
        prize: prizeName(view, award.prize),
        winner: bidderName(view, award.bidder),
        price: shown(award.price),
      });
    });
}

/** @param {Refusal} refusal @param {Outgoing} refused @param {View} [view] */
export function refusalText({ code }, refused, view) {
  if (refused.type === "say") return chatRefusalText(code);
  if (refused.type === "here") return gettext("Please press the button again.");
  if (refused.type === "wake") return say(gettext("The task could not be woken just now."));
  if (refused.move.kind === "ready" && code !== "paused" && code !== "too_fast") return "";
  if (code === "overtaken" && view && refused.move.kind === "bid") {
    const { prize } = refused.move;
    const news = {
      prize: prizeName(view, prize),
      price: shown(view.prizes[prize - 1]?.price ?? ""),
    };
    return say(gettext("Another bid came first. %(prize)s now costs %(price)s."), news);
  }
  if (code === "paused")
    return gettext("Your last move came during the pause. Please send it again.");
  if (code === "late" || code === "played")
    return gettext("Your last move came too late, and did not count.");
  if (code === "bad_amount") return gettext("That amount is not allowed now. Please bid again.");
  if (code === "too_fast") return gettext("Please wait a few seconds, and send it again.");
  return gettext("Your last move did not count, because the board had changed.");
}

/** @param {string} code */
function chatRefusalText(code) {
  /** @type {Record<string, string>} */
  const reasons = {
    bad_text: gettext("It is too long, or has a hidden character. Please shorten or retype it."),
    too_many: gettext("You have reached the limit on messages for this trial."),
    too_fast: gettext("Please wait a few seconds, and send it again."),
    paused: gettext("Please send it again after the pause."),
    not_started: gettext("Please send it again when the trial has started."),
    late: gettext("The trial was over before it arrived."),
  };
  return `${gettext("Your message was not sent.")} ${reasons[code] ?? ""}`;
}
