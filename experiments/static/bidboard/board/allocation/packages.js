// Packages: a task may hold several assets, and rests when it wants no more. Tasks always bid.

import { byId, el, fill } from "../../dom.js";
import { exact } from "../amounts.js";
import { assetName, lineName, posterOf, say } from "../names.js";

/** Whether this page can send a wake. A replay cannot. */
let canWake = false;

/** @type {Allocation} */
export const packages = {
  isInPlay: (view, bidder) => !view.resting?.includes(bidder),
  settledLabel: () => gettext("✓ resting"),
  heldNote: () => gettext("held"),
  progress: (view) =>
    say(gettext("Tasks that rest: %(resting)s of %(tasks)s. Assets in use: %(used)s of %(all)s."), {
      resting: view.resting?.length ?? 0,
      tasks: view.tasks.length,
      used: view.prizes.filter(({ holder }) => holder !== null).length,
      all: view.assets.length,
    }),
  settledOutlook: () =>
    gettext("Each of your tasks rests. If one loses an asset or is woken, it is your turn again."),
  instruction(view, turn) {
    if (view.settings.aid === "suggest") {
      const move = view.suggestions.find(({ bidder }) => bidder === turn.bidder);
      return move?.kind === "pass"
        ? gettext("Your turn: the suggestion is to pass for %(bidder)s. You may choose otherwise.")
        : "";
    }
    return turn.may_rest
      ? gettext(
          "Your turn: bid for one more of the outlined assets for %(bidder)s, or let it rest.",
        )
      : "";
  },
  coaching(view, turn) {
    if (!turn.may_rest) return "";
    return turn.options.some(({ profit }) => exact(profit) >= exact(view.settings.epsilon))
      ? gettext(
          "Practice: %(bidder)s can take one more asset. Click an outlined choice. The large number is what it would add.",
        )
      : gettext("Practice: no asset is worth a bid for %(bidder)s now. Pass, and it will rest.");
  },
  draw: drawPackages,
};

/** @param {(bidder: number) => void} onWake */
export function allowWaking(onWake) {
  canWake = true;
  byId("holdings").onclick = ({ target }) => {
    if (target instanceof HTMLButtonElement) onWake(Number(target.value));
  };
}

/** Draw each task with its assets and needs, with the seat's own tasks first. @param {View} view */
function drawPackages(view) {
  const isOwn = (/** @type {number} */ task) => view.cells.some((cell) => cell.task === task);
  const tasks = view.tasks.map((_, index) => index + 1);
  tasks.sort((a, b) => Number(isOwn(b)) - Number(isOwn(a)));
  byId("packages").hidden = false;
  fill(
    byId("packages-heading"),
    say(gettext("What each task holds")),
    " ",
    el("small", {}, say(gettext("The table shows what an asset would add now."))),
  );
  fill(byId("holdings"), ...tasks.map((task) => taskRow(view, task)));
}

/** @param {View} view @param {number} task */
function taskRow(view, task) {
  const held = view.prizes.filter(({ holder }) => holder === task).map(({ prize }) => prize);
  const name = lineName(view.tasks[task - 1]);
  const assets = held.map((asset) => assetName(view, asset)).join(" + ") || gettext("nothing yet");
  const row = el("li", {}, el("span", { class: "text" }, el("b", {}, name), `: ${assets}`));
  if (view.resting?.includes(task)) {
    row.append(el("small", {}, packages.settledLabel()));
    const isBidding = (view.phase === "offers" || view.phase === "revision") && !view.paused;
    if (canWake && isBidding && posterOf(view, task) === view.seat) {
      const label = say(gettext("Wake %(name)s"), { name });
      const attributes = { type: "button", class: "small", value: `${task}`, "aria-label": label };
      row.append(el("button", attributes, gettext("Wake")));
    }
  }
  row.append(...needsOf(view, task, held));
  return row;
}

/**
 * Return how far each of a task's needs is met, if the seat may know those needs.
 * @param {View} view @param {number} task @param {number[]} held
 */
function needsOf({ profiles, tasks, assets }, task, held) {
  const needs = profiles?.tasks.find(({ name }) => name === tasks[task - 1]);
  if (!profiles || !needs) return [];
  const known = profiles.assets.filter(({ name }) => held.some((n) => assets[n - 1] === name));
  // An asset whose strengths this seat may not know can only add to the sum.
  const sign = known.length < held.length ? "≥" : "";
  const meters = needs.amounts.flatMap((need, index) => {
    const sum = known.reduce((total, { amounts }) => total + (amounts[index] ?? 0), 0);
    const met = Math.min(sum, need);
    const text = `${profiles.resources[index]} ${met < need ? sign : "✓"}${met}/${need}`;
    const meter = el("meter", { max: `${need}`, value: `${met}`, "aria-hidden": "true" });
    return need ? [el("span", {}, text, meter)] : [];
  });
  return [el("div", { class: "needs" }, ...meters)];
}
