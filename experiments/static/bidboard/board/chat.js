// The team's chat. A message that is refused goes back into the field.

import { byId, el, fill } from "../dom.js";
import { seatOrYou } from "./names.js";

export class Chat {
  #field = byId("text", HTMLInputElement);

  /** @param {View} view @param {(text: string) => void} onSay */
  constructor(view, onSay) {
    byId("chat").hidden = !view.settings.chat;
    byId("say").hidden = view.seat === null;
    byId("say").onsubmit = (event) => {
      event.preventDefault();
      const text = this.#field.value.trim();
      this.#field.value = "";
      if (text) onSay(text);
    };
  }

  /** @param {View} view */
  update(view) {
    const list = byId("messages");
    const following = list.scrollHeight - list.scrollTop - list.clientHeight < 30;
    const lines = view.chat.map(({ seat, text }) =>
      el("p", {}, el("b", {}, `${seatOrYou(view, seat)}: `), el("bdi", {}, text)),
    );
    fill(list, ...lines);
    if (following) list.scrollTop = list.scrollHeight;
  }

  /** @param {string} text */
  giveBack(text) {
    this.#field.value ||= text;
  }
}
