// The notice of a change: what happened, what follows from it, and which cells it hit.

import { byId, fill } from "../dom.js";
import { assetName, bidderName, isForward, joined, say, seatName, taskName } from "./names.js";

/** The stage whose notice was last brought into sight. */
let revealed = 1;

/** @param {View} view */
export function stageOf(view) {
  return view.notice?.stage ?? 1;
}

/** Whether the seat has no part in this stage. @param {View} view */
export function isWatching(view) {
  return view.seat !== null && view.watching.includes(view.seat);
}

/** Whether the latest change has shared the table out anew. @param {View} view */
export function hasNewParts(view) {
  return !!view.notice?.changes.some(({ kind }) => kind === "restructure" || kind === "seat-lost");
}

/** Whether the latest change hit a cell. @param {View} view @param {number} task @param {number} asset */
export function isChanged({ notice }, task, asset) {
  if (!notice) return false;
  return (
    notice.changes.some((change) => change.asset === asset || change.tasks?.includes(task)) ||
    notice.handed_over.some((pair) => pair[0] === task && pair[1] === asset)
  );
}

/**
 * Draw the notice in full while the team reads it. One line of it stays for the rest of the stage.
 * @param {View} view
 */
export function drawChange(view) {
  const [panel, { notice }] = [byId("change"), view];
  const isRead = view.phase === "change";
  panel.hidden = !notice;
  panel.classList.toggle("reading", isRead);
  byId("grid").classList.toggle("reading", isRead);
  if (!notice) return;
  const heading = isRead
    ? gettext("◆ The situation has changed. Stage %(stage)s begins.")
    : gettext("◆ Stage %(stage)s:");
  fill(byId("change-heading"), say(heading, { stage: notice.stage }));
  fill(byId("happened"), notice.changes.map((change) => happening(view, change)).join(" "));
  fill(byId("consequences"), isRead ? consequences(view, notice).join(" ") : "");
  // On a phone, the notice may lie above the screen.
  if (notice.stage !== revealed) panel.scrollIntoView({ block: "nearest" });
  revealed = notice.stage;
}

/** @param {View} view @param {Change} change */
function happening(view, { kind, tasks = [], asset = 0, seat = 0, heir = 0, link = [0, 0] }) {
  switch (kind) {
    case "new-tasks":
      return say(
        tasks.length === 1
          ? gettext("A task is done, and %(names)s takes its place.")
          : gettext("Some tasks are done, and %(names)s take their places."),
        { names: joined(tasks.map((task) => taskName(view, task))) },
      );
    case "asset-changes":
      return say(gettext("%(name)s has changed, and has new benefits for all tasks."), {
        name: assetName(view, asset),
      });
    case "asset-lost":
      return say(gettext("%(name)s is lost. No task can have it any more."), {
        name: assetName(view, asset),
      });
    case "seat-lost":
      return say(handover(view, seat, heir), {
        from: seatName(view, seat),
        to: seatName(view, heir),
      });
    case "restructure":
      return gettext("The team has been reorganised, and the table is shared out in a new way.");
    case "link-cut":
      return say(gettext("The link between %(names)s is cut."), {
        names: joined(link.map((end) => seatName(view, end))),
      });
  }
}

/** @param {View} view @param {number} seat @param {number} heir */
function handover(view, seat, heir) {
  if (seat === view.seat) return gettext("Your part of the table has passed to %(to)s.");
  if (heir === view.seat) return gettext("%(from)s only watches now, and you take over that part.");
  return gettext("%(from)s only watches now, and %(to)s takes over that part.");
}

/** @param {View} view @param {Notice} notice */
function consequences(view, notice) {
  const sentences = [];
  if (notice.restarted) {
    sentences.push(gettext("All pairs are undone, and all prices start again at 0."));
  } else if (notice.freed.length) {
    const names = joined(notice.freed.map((bidder) => bidderName(view, bidder)));
    const text = gettext("Bidding opens again for %(names)s. The table shows the prices.");
    sentences.push(say(text, { names }));
  } else {
    sentences.push(gettext("The pairs that the team has made stay."));
  }
  if (notice.changes.some(({ kind }) => kind === "restructure")) {
    const side = isForward(view)
      ? gettext("In this stage, tasks bid for assets.")
      : gettext("In this stage, assets bid for tasks.");
    sentences.push(say(side));
  }
  if (notice.handed_over.length || notice.changes.some((each) => each.asset || each.tasks)) {
    sentences.push(gettext("In the table, ◆ marks what has changed."));
  }
  return sentences;
}
