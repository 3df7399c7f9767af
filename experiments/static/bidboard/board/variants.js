// Choosing the board's parts from a trial's settings. Only this module knows the variants by name.

import { oneAsset } from "./allocation/one_asset.js";
import { packages } from "./allocation/packages.js";
import { continuous } from "./timing/continuous.js";
import { rounds } from "./timing/rounds.js";

/** @param {View} view @returns {Timing} */
export function timingOf(view) {
  return view.settings.timing === "continuous" ? continuous : rounds;
}

/** @param {View} view @returns {Allocation} */
export function allocationOf(view) {
  return view.settings.packages ? packages : oneAsset;
}
