// The tables of what tasks need and assets can do, as far as this seat may know them.

import { byId, el, fill } from "../dom.js";

/** @param {View} view */
export function drawProfiles({ profiles }) {
  byId("profiles").hidden = !profiles || profiles.tasks.length + profiles.assets.length === 0;
  if (!profiles) return;
  /** @param {string} title @param {Profile[]} rows */
  const table = (title, rows) => {
    const heads = [title, ...profiles.resources].map((name) => el("th", { scope: "col" }, name));
    const lines = rows.map(({ name, amounts }) =>
      el("tr", {}, el("th", { scope: "row" }, name), ...amounts.map((n) => el("td", {}, `${n}`))),
    );
    const whole = el("table", { class: "plain" }, el("tr", {}, ...heads), ...lines);
    return rows.length ? [whole] : [];
  };
  fill(
    byId("vectors"),
    ...table(gettext("Needs"), profiles.tasks),
    ...table(gettext("Strengths"), profiles.assets),
  );
}
