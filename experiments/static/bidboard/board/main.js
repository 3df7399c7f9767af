// The board: views from the socket go to the panels, and moves go back.

import { byId, el, fill } from "../dom.js";
import { sendLeftoverDrafts } from "../form_drafts.js";
import { Link } from "../link.js";
import { announce, statusText } from "../notices.js";
import { allowWaking } from "./allocation/packages.js";
import { Attention } from "./attention.js";
import { isWatching } from "./change.js";
import { giveBack, openChat } from "./chat.js";
import { Clock } from "./clock.js";
import { coaching } from "./coach.js";
import { Drafts } from "./drafts.js";
import { Grid } from "./grid.js";
import { MoveForm } from "./move.js";
import { say, seatName } from "./names.js";
import { NewPart } from "./new_part.js";
import { outlook } from "./news.js";
import { outbidNotices, prompt, refusalText } from "./prompt.js";
import { QuestionForm } from "./question.js";
import { Receipt } from "./receipt.js";
import { drawPanels } from "./screen.js";
import { timingOf } from "./variants.js";

const PAUSE_BEFORE_RESULTS_MS = 2000;

const attention = new Attention();
const clock = new Clock();
const drafts = new Drafts();
const newPart = new NewPart(draw);
const question = new QuestionForm(play);
const results = byId("results", HTMLAnchorElement);
/** @type {{ view: View, grid: Grid, form: MoveForm } | null} */
let board = null;
let refusal = "";
/** When the notice that waits for this person was first shown, or 0. */
let noticeShownAt = 0;

const link = new Link(byId("link").dataset.socket ?? "", { message: receive, status: showStatus });
const receipt = new Receipt(link.path);

/** @param {ServerMessage} message @param {Outgoing} [answered] */
function receive(message, answered) {
  if ("now" in message) clock.set(message.now);
  if (message.type === "view") showView(message);
  if (message.type === "standing") {
    announce(message);
    if (message.status === "released") location.replace(results.href);
  }
  if (message.type === "refused" && answered) {
    refusal = refusalText(message, answered, board?.view);
    if (answered.type === "say") giveBack(answered.text);
  }
  if (answered?.type === "move") receipt.noteAnswer(answered.move, message.type === "accepted");
  if (answered) draw();
}

/** @param {ViewMessage} message */
function showView(message) {
  const { view } = message;
  if (!board && view.seat !== null) openChat(link.path, chat);
  // A refusal speaks of the board as it was before the change.
  if (view.notice?.stage !== board?.view.notice?.stage) refusal = "";
  noticeShownAt = view.must_read ? noticeShownAt || performance.now() : 0;
  board = {
    view,
    grid: board?.grid ?? new Grid(byId("grid", HTMLTableElement), view, pick),
    form: board?.form ?? new MoveForm(view, play),
  };
  clock.follow(message);
  byId("start").hidden = !message.can_start || view.seat === null;
  byId("sound-choice").hidden = view.seat === null;
  byId("say").hidden = view.seat === null || isWatching(view);
  newPart.update(view);
  fill(byId("whoami"), whoami(view));
  drawPanels(view);
  draw();
  if (view.phase === "over" && results.hidden) {
    results.hidden = false;
    setTimeout(() => location.replace(results.href), PAUSE_BEFORE_RESULTS_MS);
  }
}

/** @param {View} view */
function whoami(view) {
  if (view.seat === null) return gettext("You are watching, and see the whole table");
  if (isWatching(view)) {
    return say(gettext("You are %(seat)s, and you watch"), { seat: seatName(view, view.seat) });
  }
  if (view.seat === view.structure.coordinator) return gettext("You are the coordinator");
  return say(gettext("You are %(seat)s"), { seat: seatName(view, view.seat) });
}

/** Draw everything that depends on the person's own picks as well as on the view. */
function draw() {
  if (!board) return;
  const { view, grid, form } = board;
  const sent = link.outbox.flatMap((each) =>
    each.type === "move" && timingOf(view).stillCounts(view, each.round) ? [each.move] : [],
  );
  drafts.update(view, sent);
  const isIdle = view.idle && view.phase !== "over";
  const isHeld = view.paused || isIdle;
  const line = isHeld ? null : drafts.current;
  const asked = !!(view.probe ?? view.releasable) && !isHeld && sent.length === 0;
  const mustRead = view.must_read && !isHeld && !sent.some(({ kind }) => kind === "ready");
  const alerts = [refusal, ...(isIdle ? [] : outbidNotices(view))].filter(Boolean);
  fill(byId("prompt"), prompt(view, line?.turn, drafts.turns.length));
  fill(byId("alerts"), ...alerts.map((alert) => el("li", {}, alert)));
  fill(byId("outlook"), isHeld || alerts.length ? "" : outlook(view));
  byId("now").classList.toggle("yours", !!line || asked || mustRead);
  byId("now").classList.toggle("outbid", alerts.length > 0);
  byId("now").classList.toggle("idle", isIdle);
  byId("here").hidden = !isIdle;
  byId("ready").hidden = !mustRead;
  if (isIdle) attention.update(gettext("Are you still there?"));
  else if (mustRead) attention.update(gettext("The situation has changed"));
  else attention.update(line || asked ? gettext("Your turn") : "");
  receipt.update(
    view,
    link.outbox.some(({ type }) => type === "move"),
  );
  form.update(view, line);
  question.update(view, asked);
  const coach = document.getElementById("coach");
  if (coach) fill(coach, coaching(view, line, alerts.length > 0));
  grid.update(view, {
    turns: isIdle ? [] : drafts.turns,
    bidder: line?.turn.bidder ?? 0,
    prizes: line?.draft.prizes ?? [],
    sent: view.posts.filter((post) => post.seat === view.seat),
  });
}

/** @param {number} bidder @param {number} prize */
function pick(bidder, prize) {
  if (!drafts.pick(bidder, prize)) return;
  draw();
  board?.form.complain("");
  board?.form.focus();
}

/** @param {Move | Answer} move @param {number} responseMs */
function play(move, responseMs) {
  if (!board) return;
  refusal = "";
  receipt.noteSent(move);
  link.deliver({ type: "move", round: board.view.round, move, response_ms: responseMs });
  draw();
  if (!board.form.focus()) board.grid.focus();
}

/** @param {string} text */
function chat(text) {
  refusal = "";
  link.deliver({ type: "say", text });
}

/** @param {import("../link.js").LinkStatus} status */
function showStatus(status) {
  fill(byId("link-text"), statusText(status));
  byId("link").hidden = status === "open";
  byId("take-back").hidden = status !== "replaced";
  for (const part of document.querySelectorAll("#now, .play")) {
    /** @type {HTMLElement} */ (part).inert = status === "replaced";
  }
  if (status === "replaced") receipt.forget();
  if (status !== "open") clock.follow(null);
}

// On a phone the open rules would push the blackboard out of sight.
if (matchMedia("(max-width: 860px)").matches) {
  document.getElementById("rules")?.removeAttribute("open");
}
byId("start").onclick = () => link.start();
byId("here").onclick = () => link.deliver({ type: "here" });
byId("ready").onclick = (event) => {
  // The second half of a double click on another button must not dismiss the notice.
  if (event.detail < 2) play({ kind: "ready" }, Math.round(performance.now() - noticeShownAt));
};
allowWaking((bidder) => {
  refusal = "";
  link.deliver({ type: "wake", bidder });
});
byId("take-back").onclick = () => link.open();
// A push never takes the focus, so Enter must work before anything has it.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.repeat || event.target !== document.body) return;
  // Sending moves the focus into the form, where the same keystroke would send the next line.
  event.preventDefault();
  if (byId("now").inert) return;
  const button = [byId("here"), byId("ready")].find(({ hidden }) => !hidden);
  if (button) button.click();
  else byId("move", HTMLFormElement).requestSubmit();
});
for (const waiting of link.outbox) if (waiting.type === "move") receipt.noteSent(waiting.move);
sendLeftoverDrafts();
link.open();
