// Countdowns to the server's deadlines. The device's own date and time are never consulted.

import { byId, fill } from "../dom.js";
import { say } from "./names.js";

const URGENT_SECONDS = 10;

export class Clock {
  #offset = 0;
  /** @type {ViewMessage | null} */
  #message = null;

  constructor() {
    setInterval(() => this.#draw(), 250);
  }

  /** @param {string} now The server's time. */
  set(now) {
    this.#offset = Date.parse(now) - performance.now();
  }

  /** @param {ViewMessage | null} message Null while the server cannot be reached. */
  follow(message) {
    this.#message = message;
    this.#draw();
  }

  #draw() {
    const [clock, message] = [byId("clock"), this.#message];
    const phase = this.#secondsTo(message?.deadline ?? message?.starts_at);
    const trial = this.#secondsTo(message?.ends_at);
    clock.hidden = phase === null;
    clock.classList.toggle("urgent", phase !== null && phase <= URGENT_SECONDS);
    fill(clock, minutes(phase ?? 0));
    fill(
      byId("time-limit"),
      trial === null ? "" : say(gettext("%(time)s left"), { time: minutes(trial) }),
    );
  }

  /** @param {string | null | undefined} moment */
  #secondsTo(moment) {
    if (!moment) return null;
    return Math.max(0, Math.ceil((Date.parse(moment) - this.#offset - performance.now()) / 1000));
  }
}

/** @param {number} seconds */
function minutes(seconds) {
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}
