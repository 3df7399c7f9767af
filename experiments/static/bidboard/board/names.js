// What things are called on the board.

import { written } from "./amounts.js";

/** @param {string} text @param {Record<string, string | number>} values */
export function say(text, values) {
  return interpolate(text, values, true);
}

/** Format an amount in the reader's notation. @param {string | bigint} amount */
export function shown(amount) {
  const text = typeof amount === "string" ? amount : written(amount);
  return text.replace(".", get_format("DECIMAL_SEPARATOR")).replace("-", "−");
}

/** @param {View} view */
export function isForward(view) {
  return view.structure.direction === "forward";
}

/**
 * Turns a task and an asset into a bidder and a prize, or back.
 * @param {View} view @param {number} a @param {number} b
 * @returns {[number, number]}
 */
export function turned(view, a, b) {
  return isForward(view) ? [a, b] : [b, a];
}

/** @param {View} view @param {number} bidder @param {number} prize */
export function ownerOf(view, bidder, prize) {
  const [task, asset] = turned(view, bidder, prize);
  return view.structure.seat_map[task - 1]?.[asset - 1] ?? 0;
}

/** @param {View} view @param {number} bidder */
export function bidderName(view, bidder) {
  return lineName((isForward(view) ? view.tasks : view.assets)[bidder - 1]);
}

/** @param {View} view @param {number} prize */
export function prizeName(view, prize) {
  return lineName((isForward(view) ? view.assets : view.tasks)[prize - 1]);
}

/** Translate a default name such as "Task 3", which the log has in English. */
export function lineName(name = "") {
  const [, side, n] = /^(Task|Asset) (\d+)$/.exec(name) ?? [];
  if (!n) return name;
  return say(side === "Task" ? gettext("Task %(n)s") : gettext("Asset %(n)s"), { n });
}

/** @param {View} view @param {number} seat */
export function seatName(view, seat) {
  if (seat === view.structure.coordinator) return gettext("Coordinator");
  return say(gettext("Seat %(seat)s"), { seat });
}

/** @param {View} view @param {number} seat */
export function seatOrYou(view, seat) {
  return seat === view.seat ? gettext("You") : seatName(view, seat);
}

/** Return the number of the stylesheet's colour for a seat. @param {number} seat */
export function hue(seat) {
  return String(((seat - 1) % 8) + 1);
}
