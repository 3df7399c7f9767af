// The form under the matrix, where a picked cell becomes a bid, an offer or a pass.

import { byId, el, fill } from "../dom.js";
import { allowed, exact, profit, typed, written } from "./amounts.js";
import { bidderName, joined, prizeName, say, seatName, shown } from "./names.js";

/** Quick raises, in hundredths of the largest raise. */
const STEPS = [1n, 5n, 10n, 25n];

/** @typedef {{ turn: Turn, draft: import("./drafts.js").Draft }} Line */

export class MoveForm {
  #form = byId("move", HTMLFormElement);
  #amount = byId("amount", HTMLInputElement);
  /** @type {Line | null} */
  #line = null;
  #view;

  /** @param {View} view @param {(move: Move, responseMs: number) => void} onMove */
  constructor(view, onMove) {
    this.#view = view;
    this.#form.hidden = view.seat === null;
    const send = (/** @type {Move | string} */ move) => {
      this.complain(typeof move === "string" ? move : "");
      if (typeof move === "string" || !this.#line) return;
      onMove(move, Math.round(performance.now() - this.#line.draft.shownAt));
    };
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      if (this.#line) send(this.#move(this.#line));
    };
    byId("pass").onclick = () => {
      if (this.#line) send({ kind: "pass", bidder: this.#line.turn.bidder });
    };
    // A held key or a double click must not go on to play the next line as well.
    this.#form.onkeydown = (event) => {
      if (event.key === "Enter" && event.repeat) event.preventDefault();
    };
    for (const button of [byId("send"), byId("pass")]) {
      const once = (/** @type {MouseEvent} */ event) => {
        if (event.detail !== 2) return;
        event.preventDefault();
        event.stopImmediatePropagation();
      };
      button.addEventListener("click", once, { capture: true });
    }
    this.#amount.oninput = () => this.#type(this.#amount.value);
    this.#addSteps(view);
  }

  /** @param {View} view @param {Line | null} line */
  update(view, line) {
    if (line?.draft !== this.#line?.draft) this.complain("");
    [this.#view, this.#line] = [view, line];
    const offering = line ? line.turn.kind === "offer" : this.#form.matches(".offering");
    this.#form.classList.toggle("offering", offering);
    this.#form.classList.toggle("idle", !line);
    // Nothing is disabled outright, since that would drop the focus between turns.
    for (const button of this.#form.querySelectorAll("button")) button.ariaDisabled = String(!line);
    this.#amount.readOnly = !line;
    const amount = line?.draft.amount ?? "";
    if (this.#amount.value !== amount) {
      this.#amount.value = amount;
      if (document.activeElement === this.#amount) this.#amount.select();
    }
    fill(byId("send"), offering ? gettext("Send offer") : gettext("Send bid"));
    fill(byId("pass"), line?.turn.may_rest ? gettext("Pass and rest") : gettext("Pass"));
    fill(byId("choice"), line ? this.#describe(line) : gettext("Nothing to send right now."));
    fill(byId("hint"), line ? this.#hint(line) : "");
  }

  /** Put the focus where the next keystroke belongs. Returns false if that is the matrix. */
  focus() {
    if (!this.#line) return true;
    const { turn, draft } = this.#line;
    const wanted = Math.min(turn.kind === "bid" ? 1 : 2, turn.options.length);
    if (draft.prizes.length < wanted) return false;
    // On a touch screen, the keyboard would cover the matrix and the quick amounts.
    if (turn.kind === "offer" || matchMedia("(pointer: coarse)").matches) {
      byId("send").focus();
    } else {
      this.#amount.focus();
      this.#amount.select();
    }
    return true;
  }

  /** @param {string} problem */
  complain(problem) {
    fill(byId("problem"), problem);
    // On a phone, this line may lie below the screen or behind the chat.
    if (problem) byId("problem").scrollIntoView({ block: "nearest" });
  }

  /**
   * Return the move that the draft stands for, or a text that says what is wrong with it.
   * @param {Line} line @returns {Move | string}
   */
  #move({ turn, draft }) {
    const [choice] = this.#picked();
    if (!choice) return gettext("First pick a pair in the table.");
    if (turn.kind === "offer") return { kind: "offer", bidder: turn.bidder, prizes: draft.prizes };
    const [amount, [least, most]] = [typed(draft.amount), allowed(this.#view, turn, choice)];
    if (amount === null || amount < least || amount > most) {
      const range = { least: shown(least), most: shown(most) };
      return say(gettext("Type an amount from %(least)s to %(most)s."), range);
    }
    return { kind: "bid", bidder: turn.bidder, prize: choice.prize, amount: written(amount) };
  }

  #picked() {
    const line = this.#line;
    return line?.turn.options.filter(({ prize }) => line.draft.prizes.includes(prize)) ?? [];
  }

  /** @param {Line} line */
  #describe({ turn }) {
    const view = this.#view;
    const cells = this.#picked().map((choice) => {
      const facts = [say(gettext("price %(n)s"), { n: shown(choice.price) })];
      if (view.settings.aid !== "none" && choice.benefit !== null) {
        facts.push(say(gettext("profit %(n)s"), { n: shown(profit(choice)) }));
      }
      if (choice.owner !== view.seat) {
        facts.push(say(gettext("offered by %(seat)s"), { seat: seatName(view, choice.owner) }));
      }
      return `${prizeName(view, choice.prize)} (${facts.join(", ")})`;
    });
    return `${bidderName(view, turn.bidder)} → ${cells.join(" · ") || gettext("pick in the table")}`;
  }

  /** @param {Line} line */
  #hint({ turn }) {
    const { priceRule, biddingAdvice, offeringAdvice } = byId("hint").dataset;
    if (turn.kind === "offer") {
      const next = gettext(
        "The order does not matter. The coordinator gets the better one, compares it with the other offers, and bids.",
      );
      return `${offeringAdvice} ${next}`.trim();
    }
    const [choice] = this.#picked();
    const offered = biddingAdvice ? this.#secondChoices(turn) : "";
    const resting = turn.may_rest
      ? say(gettext("If you pass, this task rests until it loses an asset or you wake it."))
      : "";
    if (!choice) return [biddingAdvice, offered, resting].filter(Boolean).join(" ");
    const least = shown(allowed(this.#view, turn, choice)[0]);
    return `${say(gettext("Bid at least %(least)s."), { least })} ${biddingAdvice || priceRule} ${offered}`.trim();
  }

  /** Repeat the second choices that came with the offers. @param {Turn} turn */
  #secondChoices({ runners_up }) {
    // Where offers carry less, these numbers are estimates, which people are not given.
    if (!runners_up.length || this.#view.settings.offers_carry !== "both") return "";
    const text = gettext(
      "Your teammates also have second choices, which you cannot pick. Their profits are %(profits)s.",
    );
    return say(text, { profits: joined(runners_up.map(shown)) });
  }

  /** @param {string} text */
  #type(text) {
    if (!this.#line) return;
    Object.assign(this.#line.draft, { amount: text, typed: true });
    if (this.#amount.value !== text) this.#amount.value = text;
    this.complain("");
  }

  /** @param {View} view */
  #addSteps(view) {
    const epsilon = exact(view.settings.epsilon);
    const raises = STEPS.map((step) => (exact(view.settings.max_raise) * step) / 100n);
    for (const raise of [0n, ...raises.filter((each) => each >= epsilon)]) {
      const button = el(
        "button",
        { type: "button" },
        raise ? `+${shown(raise)}` : gettext("Minimum"),
      );
      if (raise) button.title = say(gettext("Add %(n)s to the amount"), { n: shown(raise) });
      button.onclick = () => {
        const [line, [choice]] = [this.#line, this.#picked()];
        if (!line) return;
        if (!choice) return this.complain(gettext("First pick a pair in the table."));
        const [least, most] = allowed(this.#view, line.turn, choice);
        const [now, price] = [typed(line.draft.amount) ?? 0n, exact(choice.price)];
        const amount = raise ? (now > price ? now : price) + raise : least;
        this.#type(shown(amount > most ? most : amount));
        this.focus();
      };
      byId("steps").append(button);
    }
  }
}
