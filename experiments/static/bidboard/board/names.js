// What things are called on the board.

import { byId } from "../dom.js";
import { written } from "./amounts.js";

const DEFAULT_NAME = /^(Task|Asset) (\d+)$/;
/** The story's word for each form of the usual ones, as in "an asset" and "a ship". */
const WORDS = new Map(Object.entries(JSON.parse(byId("grid").dataset.words || "{}")));
const WORD_OR_PLACEHOLDER = new RegExp(`%\\(\\w+\\)|\\b(?:${[...WORDS.keys()].join("|")})\\b`, "g");

/**
 * Put the story's words and the values into a translated text. Every text that speaks of tasks or
 * assets must go through here.
 * @param {string} text @param {Record<string, string | number>} values
 */
export function say(text, values = {}) {
  const worded = text.replace(WORD_OR_PLACEHOLDER, (found) => WORDS.get(found) ?? found);
  return interpolate(worded, values, true);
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

/** Return the seat that posts a line's bids. @param {View} view @param {number} bidder */
export function posterOf(view, bidder) {
  const owners = new Set(view.prizes.map(({ prize }) => ownerOf(view, bidder, prize)));
  return owners.size > 1 ? view.structure.coordinator : ownerOf(view, bidder, 1);
}

/** @param {View} view @param {number} bidder */
export function bidderName(view, bidder) {
  return isForward(view) ? taskName(view, bidder) : assetName(view, bidder);
}

/** @param {View} view @param {number} prize */
export function prizeName(view, prize) {
  return isForward(view) ? assetName(view, prize) : taskName(view, prize);
}

/** @param {View} view @param {number} asset */
export function assetName(view, asset) {
  return lineName(view.assets[asset - 1]);
}

/** Join names as the reader's language does, as in "A, B and C". @param {string[]} names */
export function joined(names) {
  return new Intl.ListFormat(document.documentElement.lang).format(names);
}

/**
 * Return a task's name for a sentence. A name such as "Stop raiders" needs quotation marks there.
 * @param {View} view @param {number} task
 */
export function taskName(view, task) {
  const name = view.tasks[task - 1] ?? "";
  return DEFAULT_NAME.test(name) ? lineName(name) : say(gettext("“%(name)s”"), { name });
}

/** Translate a default name such as "Task 3", which the log has in English. */
export function lineName(name = "") {
  const [, side, n] = DEFAULT_NAME.exec(name) ?? [];
  if (!n) return name;
  return say(side === "Task" ? gettext("Task %(n)s") : gettext("Asset %(n)s"), { n });
}

/** @param {View} view @param {number} seat */
export function seatName(view, seat) {
  if (seat === view.structure.coordinator) return gettext("Coordinator");
  return say(gettext("Player %(seat)s"), { seat });
}

/** @param {View} view @param {number} seat */
export function seatOrYou(view, seat) {
  return seat === view.seat ? gettext("You") : seatName(view, seat);
}

/** Return the number of the stylesheet's colour for a seat. @param {number} seat */
export function hue(seat) {
  return String(((seat - 1) % 8) + 1);
}
