// The socket: it reconnects by itself, and sends each move until the server has answered it.

import { keep, recall } from "./storage.js";

const CLOSE_REPLACED = 4001;
const SILENCE_MS = 13_000; // The server is never silent for more than 5 s.
const LONGEST_PAUSE_MS = 1500;
const TRIES_BEFORE_BLOCKED = 4;

/**
 * @typedef {"open" | "lost" | "blocked" | "replaced"} LinkStatus
 * @typedef {object} Listener
 * @property {(message: ServerMessage, answered?: Outgoing) => void} message
 * @property {(status: LinkStatus) => void} status
 */

function randomId() {
  const bytes = crypto.getRandomValues(new Uint8Array(8));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export class Link {
  /**
   * The messages that the server has not answered yet. They survive a reload.
   * @type {Outgoing[]}
   */
  outbox = [];
  /** @type {WebSocket | null} */
  #socket = null;
  #tab = randomId();
  /** @type {ViewMessage | null} */
  #latest = null;
  #heard = false;
  #failures = 0;
  #timer = 0;

  /** @param {string} path @param {Listener} listener */
  constructor(path, listener) {
    this.path = path;
    this.listener = listener;
    this.outbox = JSON.parse(recall(path) ?? "[]");
  }

  /** Connect, taking the seat from any other window. */
  open(resume = false) {
    this.#drop();
    const url = new URL(
      `${this.path}&updates=1&beats=1&tab=${this.#tab}&resume=${Number(resume)}`,
      location.href,
    );
    url.protocol = url.protocol.replace("http", "ws");
    const socket = new WebSocket(url);
    socket.onopen = () => {
      for (const message of this.outbox) this.#send(message);
    };
    socket.onmessage = ({ data }) => this.#receive(this.#withWholeView(JSON.parse(data)));
    socket.onclose = ({ code }) =>
      code === CLOSE_REPLACED ? this.#closeAsReplaced() : this.#retry();
    this.#socket = socket;
    this.#restartSilenceTimer();
  }

  /** @param {Omit<MoveMessage, "id"> | Omit<SayMessage, "id"> | Omit<WakeMessage, "id"> | { type: "here" }} content */
  deliver(content) {
    const message = { ...content, id: randomId() };
    this.#keep([...this.outbox, message]);
    this.#send(message);
  }

  start() {
    this.#send({ type: "start" });
  }

  /**
   * Turn an update into a whole view.
   * @param {ServerMessage | Update} message @returns {ServerMessage}
   */
  #withWholeView(message) {
    if (message.type !== "update") return message;
    // Every connection begins with a whole view.
    const { view } = /** @type {ViewMessage} */ (this.#latest);
    const { changed, kept, ...moment } = message;
    const history = [...view.history.slice(0, kept), ...changed.history];
    return { ...moment, type: "view", view: { ...view, ...changed, history } };
  }

  /** @param {ServerMessage} message */
  #receive(message) {
    if (message.type === "replaced") return this.#closeAsReplaced();
    this.#restartSilenceTimer();
    const answered = this.outbox.find(({ id }) => "id" in message && id === message.id);
    if (answered) this.#keep(this.outbox.filter((each) => each !== answered));
    if (message.type === "beat") {
      // Either answer shows that this page still runs. A frozen tab would only answer pings.
      this.#send({ type: message.seq > (this.#latest?.seq ?? 0) ? "sync" : "beat" });
    }
    if (message.type === "view") this.#latest = message;
    [this.#heard, this.#failures] = [true, 0];
    this.listener.status("open");
    this.listener.message(message, answered);
  }

  /** @param {object} message */
  #send(message) {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(message));
  }

  /** @param {Outgoing[]} outbox */
  #keep(outbox) {
    this.outbox = outbox;
    keep(this.path, JSON.stringify(outbox));
  }

  // A dead connection can look open for minutes, so silence counts as a loss.
  #restartSilenceTimer() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#retry(), SILENCE_MS);
  }

  #retry() {
    this.#drop();
    const seated = this.#heard;
    this.#failures += 1;
    this.listener.status(!seated && this.#failures >= TRIES_BEFORE_BLOCKED ? "blocked" : "lost");
    // The pause is random, so that a whole lab does not reconnect in the same instant.
    const pause = Math.min(200 * this.#failures, LONGEST_PAUSE_MS) * (0.5 + Math.random() / 2);
    this.#timer = setTimeout(() => this.open(seated), pause);
  }

  #closeAsReplaced() {
    this.#drop();
    this.listener.status("replaced");
  }

  #drop() {
    clearTimeout(this.#timer);
    if (!this.#socket) return;
    this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = null;
  }
}
