// Notices on any of a participant's pages: the experimenter's message, or a lost connection.

import { byId, fill } from "./dom.js";

/** @param {StatusMessage} standing */
export function announce({ messages }) {
  fill(byId("announced"), messages.at(-1) ?? "");
  byId("announcement").hidden = !messages.at(-1);
}

/** @param {import("./link.js").LinkStatus} status */
export function statusText(status) {
  return {
    open: "",
    lost: gettext("The connection is lost. Reconnecting… Nothing that you have sent is lost."),
    blocked: gettext(
      "This page cannot connect. The network may block WebSockets: try another, or tell the experimenter.",
    ),
    replaced: gettext("Your game is now open in another window."),
  }[status];
}
