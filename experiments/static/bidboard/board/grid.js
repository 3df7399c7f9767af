// The matrix. It is built once and updated in place, so a push never moves the focus.

import { el, fill } from "../dom.js";
import { exact } from "./amounts.js";
import { isChanged, stageOf } from "./change.js";
import { hue, isForward, lineName, say, seatName, shown, turned } from "./names.js";
import { allocationOf, timingOf } from "./variants.js";

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/**
 * @typedef {object} Selection
 * @property {Turn[]} turns The lines that can be played.
 * @property {number} bidder The bidder of the current line, or 0.
 * @property {number[]} prizes The picked cells of the current line.
 * @property {Post[]} sent The seat's own posts in this round.
 */

export class Grid {
  /** @type {HTMLButtonElement[][]} */
  #cells = [];
  /** @type {HTMLElement[]} */
  #taskHeads;
  /** @type {HTMLElement[]} */
  #assetHeads;
  /** The latest view. A change may turn round which side bids. */
  #view;
  #revealed = "";

  /**
   * @param {HTMLTableElement} table
   * @param {View} view
   * @param {(bidder: number, prize: number) => void} onPick
   */
  constructor(table, view, onPick) {
    this.table = table;
    const assetHeads = view.assets.map(() => el("th", { scope: "col" }));
    const taskHeads = view.tasks.map(() => el("th", { scope: "row" }));
    this.#taskHeads = taskHeads;
    this.#assetHeads = assetHeads;
    this.#view = view;
    this.#cells = view.tasks.map((_, row) =>
      view.assets.map((_, column) => {
        const cell = el("button", { type: "button", tabindex: "-1" });
        cell.dataset.cell = `${row + 1},${column + 1}`;
        cell.onclick = () => onPick(...turned(this.#view, row + 1, column + 1));
        cell.onfocus = () => this.#makeTabStop(cell);
        cell.onkeydown = (event) => {
          const arrow = ARROWS[event.key];
          if (!arrow) return;
          event.preventDefault();
          this.#cells[row + arrow[0]]?.[column + arrow[1]]?.focus();
        };
        return cell;
      }),
    );
    const rows = taskHeads.map((head, row) =>
      el("tr", {}, head, ...(this.#cells[row] ?? []).map((cell) => el("td", {}, cell))),
    );
    table.replaceChildren(
      el("thead", {}, el("tr", {}, el("td"), ...assetHeads)),
      el("tbody", {}, ...rows),
    );
    table.classList.toggle("dense", Math.max(view.tasks.length, view.assets.length) > 7);
  }

  /** @param {View} view @param {Selection} selection */
  update(view, selection) {
    this.#view = view;
    this.#updateHeads(view, selection);
    const own = new Map(view.cells.map((cell) => [`${cell.task},${cell.asset}`, cell.benefit]));
    this.#cells.forEach((row, i) => {
      row.forEach((cell, j) => {
        drawCell(cell, view, selection, [i + 1, j + 1], own.get(`${i + 1},${j + 1}`));
      });
    });
    const entry = this.#entry();
    if (entry && !this.table.contains(document.activeElement)) this.#makeTabStop(entry);
    // On a small screen, bring each new line into sight once, and then leave scrolling alone.
    const line = `${stageOf(view)}/${timingOf(view).period(view)}/${selection.bidder}`;
    if (selection.bidder && line !== this.#revealed) {
      entry?.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
    this.#revealed = line;
  }

  /** Put the focus on the current line. */
  focus() {
    this.#entry()?.focus();
  }

  #entry() {
    const cells = this.#cells.flat();
    return (
      cells.find((cell) => cell.matches(".picked")) ??
      cells.find((cell) => cell.matches(".open.current")) ??
      cells[0]
    );
  }

  /** @param {HTMLButtonElement} stop */
  #makeTabStop(stop) {
    for (const cell of this.#cells.flat()) cell.tabIndex = cell === stop ? 0 : -1;
  }

  /** @param {View} view @param {Selection} selection */
  #updateHeads(view, selection) {
    const name = (/** @type {string} */ text) => el("span", { class: "name", title: text }, text);
    const [bidders, prizes] = isForward(view)
      ? [view.tasks, view.assets]
      : [view.assets, view.tasks];
    const [bidderHeads, prizeHeads] = isForward(view)
      ? [this.#taskHeads, this.#assetHeads]
      : [this.#assetHeads, this.#taskHeads];
    const allocation = allocationOf(view);
    const raised = new Set(view.history.at(-1)?.awards.map((award) => award.prize));
    view.prizes.forEach(({ prize, price }, index) => {
      const tag = el("span", { class: raised.has(prize) ? "price raised" : "price" });
      tag.append(el("small", {}, gettext("price")), " ", shown(price));
      const head = prizeHeads[index];
      head?.removeAttribute("class");
      if (head) fill(head, name(lineName(prizes[index])), tag);
    });
    bidderHeads.forEach((head, index) => {
      const bidder = index + 1;
      const mine = selection.turns.some((turn) => turn.bidder === bidder);
      let status = mine ? gettext("▸ your turn") : gettext("open");
      if (!allocation.isInPlay(view, bidder)) status = allocation.settledLabel();
      head.className = bidder === selection.bidder ? "current" : mine ? "due" : "";
      fill(head, name(lineName(bidders[index])), el("small", {}, status));
    });
  }
}

/**
 * @param {HTMLButtonElement} cell
 * @param {View} view
 * @param {Selection} selection
 * @param {[number, number]} place The task and the asset.
 * @param {string | null | undefined} ownBenefit Undefined if the cell is hidden.
 */
function drawCell(cell, view, selection, [task, asset], ownBenefit) {
  const [bidder, prize] = turned(view, task, asset);
  const owner = view.structure.seat_map[task - 1]?.[asset - 1] ?? 0;
  const turn = selection.turns.find((each) => each.bidder === bidder);
  const choice = turn?.options.find((each) => each.prize === prize);
  const benefit = choice?.benefit ?? ownBenefit;
  const { price = "0", holder = null } = view.prizes[prize - 1] ?? {};
  const sent = selection.sent.find((p) => p.bidder === bidder && "prize" in p && p.prize === prize);
  const current = bidder === selection.bidder;
  const picked = current && selection.prizes.includes(prize);

  let note = "";
  const offer = [...view.offers, ...view.posts].find(
    (post) => post.kind === "offer" && post.bidder === bidder && post.prize === prize,
  );
  if (benefit === undefined && choice && offer?.kind === "offer") {
    note = say(gettext("bid %(n)s"), { n: shown(offer.amount) });
  } else if (benefit === undefined) note = seatName(view, owner);
  else if (benefit === null) note = gettext("not allowed");
  else if (sent?.kind === "bid") note = say(gettext("bid %(n)s"), { n: shown(sent.amount) });
  else if (sent) note = gettext("offered");
  else if (view.settings.aid !== "none") {
    note = say(gettext("profit %(n)s"), { n: shown(exact(benefit) - exact(price)) });
  }
  let figure = benefit === undefined ? "" : benefit === null ? "×" : shown(benefit);
  const heldNote = holder === bidder && benefit !== undefined && allocationOf(view).heldNote();
  if (heldNote) [figure, note] = ["", heldNote];
  const changed = isChanged(view, task, asset);
  const offered = choice !== undefined && ownBenefit === undefined;
  const stale = offer?.kind === "offer" && offer.price !== price;
  const held = holder === bidder;
  const states = {
    veiled: benefit === undefined,
    open: !!choice,
    current,
    picked,
    held,
    changed,
    sent: !!sent,
  };
  const classes = Object.entries(states).filter(([, on]) => on);
  cell.className = ["cell", ...classes.map(([name]) => name)].join(" ");
  cell.dataset.hue = hue(owner);
  cell.ariaDisabled = String(!choice);
  cell.ariaPressed = choice ? String(picked) : null;
  cell.ariaLabel = [
    lineName(view.tasks[task - 1]),
    lineName(view.assets[asset - 1]),
    benefit === undefined ? gettext("hidden") : figure,
    note,
    offered && gettext("offered"),
    held && gettext("✓ paired"),
    changed && gettext("changed"),
  ]
    .filter(Boolean)
    .join(", ");
  fill(
    cell,
    ...(offered ? [el("span", { class: "tag" }, stale ? gettext("stale") : gettext("offer"))] : []),
    el("b", {}, figure),
    el("small", {}, note),
    ...(held ? [el("span", { class: "mark" }, "✓")] : []),
    ...(changed ? [el("span", { class: "change-mark" }, "◆")] : []),
  );
}
