// The board: views from the socket go to the panels, and moves go back.

import { byId, el, fill } from "../dom.js";
import { drawBlackboard, drawTeam } from "./blackboard.js";
import { Clock } from "./clock.js";
import { Drafts } from "./drafts.js";
import { Grid } from "./grid.js";
import { Link } from "./link.js";
import { MoveForm } from "./move.js";
import { say, seatName } from "./names.js";
import { prompt, refusalText, setbacks } from "./prompt.js";

const PAUSE_BEFORE_RESULTS_MS = 2000;

const title = document.title;
const clock = new Clock();
const drafts = new Drafts();
/** @type {{ view: View, grid: Grid, form: MoveForm } | null} */
let board = null;
let refusal = "";

const link = new Link(byId("link").dataset.socket ?? "", {
  view: showView,
  status: showStatus,
  time: (now) => clock.set(now),
  refused: (message) => {
    if (message.id) refusal = refusalText(message);
    draw();
  },
});

/** @param {ViewMessage} message */
function showView(message) {
  const { view } = message;
  board = {
    view,
    grid: board?.grid ?? new Grid(byId("grid", HTMLTableElement), view, pick),
    form: board?.form ?? new MoveForm(view, play),
  };
  clock.follow(message);
  byId("start").hidden = !message.can_start || view.seat === null;
  const round = { round: view.round, limit: view.settings.round_limit };
  fill(
    byId("round"),
    view.round ? say(gettext("Round %(round)s of at most %(limit)s"), round) : "",
  );
  fill(byId("whoami"), whoami(view));
  drawTeam(byId("team"), view);
  drawBlackboard(byId("blackboard"), view);
  draw();
  const results = byId("results", HTMLAnchorElement);
  if (view.phase === "over" && results.hidden) {
    results.hidden = false;
    setTimeout(() => location.replace(results.href), PAUSE_BEFORE_RESULTS_MS);
  }
}

/** @param {View} view */
function whoami(view) {
  if (view.seat === null) return gettext("You are watching, and see every cell");
  if (view.seat === view.structure.coordinator) return gettext("You are the coordinator");
  return say(gettext("You are %(seat)s"), { seat: seatName(view, view.seat) });
}

/** Everything that depends on the person's own picks as well as on the view. */
function draw() {
  if (!board) return;
  const { view, grid, form } = board;
  drafts.update(view, link.outbox);
  const line = drafts.current;
  const alerts = [refusal, ...setbacks(view)].filter(Boolean);
  fill(byId("prompt"), prompt(view, line?.turn, drafts.turns.length));
  fill(byId("alerts"), ...alerts.map((alert) => el("li", {}, alert)));
  byId("now").classList.toggle("yours", line !== null);
  byId("now").classList.toggle("outbid", alerts.length > 0);
  document.title = line ? `● ${gettext("Your turn")} · ${title}` : title;
  form.update(view, line);
  grid.update(view, {
    turns: drafts.turns,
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

/** @param {Move} move @param {number} responseMs */
function play(move, responseMs) {
  if (!board) return;
  refusal = "";
  link.play(board.view.round, move, responseMs);
  draw();
  if (!board.form.focus()) board.grid.focus();
}

/** @param {import("./link.js").LinkStatus} status */
function showStatus(status) {
  const texts = {
    open: "",
    lost: gettext("The connection is lost. Reconnecting… Your moves are kept."),
    blocked: gettext(
      "The board cannot connect. This network may block WebSockets: try another, or tell the experimenter.",
    ),
    replaced: gettext("This seat is now open in another window."),
  };
  fill(byId("link-text"), texts[status]);
  byId("link").hidden = status === "open";
  byId("take-back").hidden = status !== "replaced";
  for (const part of document.querySelectorAll("#now, .play")) {
    /** @type {HTMLElement} */ (part).inert = status === "replaced";
  }
  if (status !== "open") clock.follow(null);
}

byId("start").onclick = () => link.start();
byId("take-back").onclick = () => link.open();
// A push never takes the focus, so Enter must work before anything has it.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.repeat || event.target !== document.body) return;
  // Sending moves the focus into the form, where the same keystroke would send the next line.
  event.preventDefault();
  if (!byId("now").inert) byId("move", HTMLFormElement).requestSubmit();
});
link.open();
