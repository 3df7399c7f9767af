// The team's chat.

import { byId, el, fill } from "../dom.js";
import { seatOrYou } from "./names.js";

/** @param {View} view */
export function drawChat(view) {
  const list = byId("messages");
  byId("chat").hidden = !view.settings.chat;
  const following = list.scrollHeight - list.scrollTop - list.clientHeight < 30;
  const lines = view.chat.map(({ seat, text }) =>
    el("p", {}, el("b", {}, `${seatOrYou(view, seat)}: `), el("bdi", {}, text)),
  );
  fill(list, ...lines);
  if (following) list.scrollTop = list.scrollHeight;
}

/** @param {(text: string) => void} onSay */
export function openChat(onSay) {
  const field = byId("text", HTMLInputElement);
  byId("say").hidden = false;
  byId("say").onsubmit = (event) => {
    event.preventDefault();
    const text = field.value.trim();
    field.value = "";
    if (text) onSay(text);
  };
}

/** A message that was refused goes back into the field. @param {string} text */
export function giveBack(text) {
  byId("text", HTMLInputElement).value ||= text;
}
