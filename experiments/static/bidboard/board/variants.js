// Choosing the board's parts from a trial's settings. Only this module knows the variants by name.

import { continuous } from "./timing/continuous.js";
import { rounds } from "./timing/rounds.js";

/** @param {View} view @returns {Timing} */
export function timingOf(view) {
  return view.settings.timing === "continuous" ? continuous : rounds;
}
