// A picture of which seats are linked, for a team that has no blackboard.

import { byId, fill } from "../dom.js";
import { hue, joined, say, seatName } from "./names.js";

/** @param {string} tag @param {Record<string, string | number>} attributes */
function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.textContent = text;
  return element;
}

/** @param {View} view */
export function drawNetwork(view) {
  byId("network").hidden = !view.edges;
  if (!view.edges) return;
  const { edges, seat: own } = view;
  /** @param {number} seat */
  const place = (seat) => {
    const angle = (2 * Math.PI * (seat - 1)) / view.team.length;
    return { x: 50 + 38 * Math.sin(angle), y: 50 - 38 * Math.cos(angle) };
  };
  const picture = shape("svg", { viewBox: "0 0 100 100", "aria-hidden": "true" });
  for (const [a, b] of edges) {
    const [from, to] = [place(a), place(b)];
    const mine = a === own || b === own ? "own" : "";
    picture.append(shape("line", { x1: from.x, y1: from.y, x2: to.x, y2: to.y, class: mine }));
  }
  for (const { seat } of view.team) {
    const { x, y } = place(seat);
    const mine = seat === own ? "own" : "";
    picture.append(shape("circle", { cx: x, cy: y, r: 10, "data-hue": hue(seat), class: mine }));
    picture.append(shape("text", { x, y: y + 4 }, `${seat}`));
  }
  const near = edges.flatMap(([a, b]) => (a === own ? [b] : b === own ? [a] : []));
  const names = near.map((seat) => seatName(view, seat));
  const seats = joined(names);
  const told = near.length ? say(gettext("You hear directly from %(seats)s."), { seats }) : "";
  fill(byId("network"), picture, `${told} ${gettext("News travels one link a round.")}`);
  if (own !== null) fill(byId("blackboard-heading"), gettext("What has reached you"));
}
