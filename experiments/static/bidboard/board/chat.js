// The team's chat.

import { byId, el, fill } from "../dom.js";
import { keep, recall } from "../storage.js";
import { seatOrYou } from "./names.js";

/** The messages as they were last drawn, or null before the first view. @type {string | null} */
let drawn = null;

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
  const [now, latest] = [JSON.stringify(view.chat), view.chat.at(-1)];
  const isNew = drawn !== null && now !== drawn && latest && latest.seat !== view.seat;
  // Only someone who can write can also clear the mark.
  if (isNew && !byId("say").hidden) byId("unread").hidden = false;
  drawn = now;
}

/**
 * @param {string} seat A name for this seat in this trial, under which half a message is kept.
 * @param {(text: string) => void} onSay
 */
export function openChat(seat, onSay) {
  const [field, key] = [byId("text", HTMLInputElement), `chat ${seat}`];
  field.value = recall(key) ?? "";
  field.oninput = () => keep(key, field.value);
  for (const type of ["click", "focusin", "input"]) {
    byId("chat").addEventListener(type, () => {
      byId("unread").hidden = true;
    });
  }
  // On a phone the list grows while the chat has the focus. It must still end at the last message.
  const list = byId("messages");
  new ResizeObserver(() => list.scrollTo(0, list.scrollHeight)).observe(list);
  byId("say").hidden = false;
  byId("say").onsubmit = (event) => {
    event.preventDefault();
    const text = field.value.trim();
    field.value = "";
    keep(key, null);
    if (text) onSay(text);
  };
}

/** Put a message that was refused back into the field. @param {string} text */
export function giveBack(text) {
  const field = byId("text", HTMLInputElement);
  field.value = field.value ? `${text} ${field.value}` : text;
}
