// The console's replay: the board's own panels, fed with one step of a log at a time.

import { byId, el, fill } from "../dom.js";
import { Grid } from "./grid.js";
import { bidderName, prizeName, seatName } from "./names.js";
import { drawPanels } from "./screen.js";

const STEP_MS = 700;
/** @type {Record<string, string>} */
const HAPPENINGS = {
  round_opened: "A round opens.",
  revision_opened: "The offers close.",
  probe_opened: "A belief probe is asked.",
  opening_probes_opened: "Belief probes are asked before the first bid.",
  guessed: "A belief probe is answered.",
  review_opened: "The assignment is complete, and the members are asked whether they agree.",
  voted: "A member answers.",
  prizes_released: "Prizes are released.",
  awarded: "The last round of the stage is awarded.",
  change_called: "The next change is called.",
  stage_opened: "A change begins a new stage.",
  readied: "A member has read of the change.",
  woke: "A resting task is woken.",
  said: "A chat message.",
  trial_ended: "The trial ends.",
  covered: "An agent stands in for an absent person.",
  marked_idle: "A person has missed two deadlines, and an agent stands in.",
  marked_active: "An idle person takes their seat back.",
  filled: "An agent is given a seat.",
  paused: "The experimenter pauses.",
  resumed: "Play resumes.",
  time_added: "The experimenter adds time.",
  hurried: "The experimenter closes the round.",
};
const CAUSES = { choice: "", absence: " for an absent person", deadline: " at the deadline" };

const [slider, seat] = [byId("step", HTMLInputElement), byId("seat", HTMLSelectElement)];
/** @type {Grid | null} */
let grid = null;
let [latest, playing] = [0, false];

async function show() {
  const request = ++latest;
  try {
    const reply = await fetch(`${seat.value}/${slider.value}/`);
    /** @type {Step} */
    const step = await reply.json();
    if (request === latest) draw(step);
  } catch {
    fill(byId("caption"), "This step could not be loaded. Reload the page.");
    run(false);
  }
}

/** @param {Step} step */
function draw({ view, what, seconds, cursor, comparison }) {
  drawPanels(view);
  grid ??= new Grid(byId("grid", HTMLTableElement), view, () => {});
  const sent = view.posts.filter((post) => view.seat === null || post.seat === view.seat);
  grid.update(view, { turns: view.turns, bidder: 0, prizes: [], sent });
  document.getElementById("cursor")?.setAttribute("transform", `translate(${cursor})`);
  fill(byId("elapsed"), `${seconds.toFixed(1)} s`);
  fill(byId("caption"), ...(comparison ? compared(view, comparison) : [HAPPENINGS[what] ?? what]));
  if (view.seat === null && seat.value !== "0") {
    byId("caption").append(" That seat joins later, so this is the whole board.");
  }
}

/** @param {View} view @param {NonNullable<Step["comparison"]>} comparison */
function compared(view, { seat, actor, cause, move, ideal }) {
  const who = `${seatName(view, seat)} (${actor === "human" ? "person" : "agent"}${CAUSES[cause]})`;
  const [made, best] = [described(view, move), described(view, ideal)];
  return [
    `${who}, for ${bidderName(view, move.bidder)}: `,
    el("b", {}, `${made}. `),
    made === best
      ? "✓ That is the ideal move."
      : el("span", { class: "problem" }, `Ideal: ${best}.`),
  ];
}

/** @param {View} view @param {Move} move */
function described(view, move) {
  if (move.kind === "pass") return "pass";
  if (move.kind === "bid") return `bid ${move.amount} on ${prizeName(view, move.prize)}`;
  const prizes = [...move.prizes].sort((a, b) => a - b);
  return `offer ${prizes.map((prize) => prizeName(view, prize)).join(" and ")}`;
}

/** @param {boolean} on */
function run(on) {
  playing = on;
  byId("run").textContent = on ? "Pause" : "Play";
}

setInterval(() => {
  if (!playing) return;
  slider.stepUp();
  run(slider.value !== slider.max);
  void show();
}, STEP_MS);

byId("run").onclick = () => {
  if (!playing && slider.value === slider.max) slider.value = "0";
  run(!playing);
};
slider.oninput = seat.onchange = show;
void show();
