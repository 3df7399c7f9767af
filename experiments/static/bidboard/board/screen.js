// The parts of the board that show a view and nothing else. Live play and replay share them.

import { byId, fill } from "../dom.js";
import { drawBlackboard, drawTeam } from "./blackboard.js";
import { drawChat } from "./chat.js";
import { say, shown } from "./names.js";
import { drawNetwork } from "./network.js";
import { drawNews } from "./news.js";
import { drawProfiles } from "./profiles.js";
import { timingOf } from "./variants.js";

/** @param {View} view */
export function drawPanels(view) {
  const counter = timingOf(view).counter();
  const round = { round: view.round, limit: view.settings.round_limit };
  fill(byId("round"), view.round ? say(counter, round) : "");
  fill(
    byId("team-value"),
    view.value ? say(gettext("Team's value: %(n)s"), { n: shown(view.value) }) : "",
  );
  drawNews(view);
  drawTeam(byId("team"), view);
  drawBlackboard(byId("blackboard"), view);
  drawNetwork(view);
  drawChat(view);
  drawProfiles(view);
}
