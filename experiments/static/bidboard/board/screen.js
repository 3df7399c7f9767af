// The parts of the board that show a view and nothing else. Live play and replay share them.

import { byId, fill } from "../dom.js";
import { drawBlackboard, drawTeam } from "./blackboard.js";
import { drawChange } from "./change.js";
import { drawChat } from "./chat.js";
import { say, shown } from "./names.js";
import { drawNetwork } from "./network.js";
import { drawNews } from "./news.js";
import { drawProfiles } from "./profiles.js";
import { allocationOf, timingOf } from "./variants.js";

/** @param {View} view */
export function drawPanels(view) {
  // Rounds keep counting across stages, but each stage has the whole limit.
  const before = (view.notice?.first_round ?? 1) - 1;
  const round = { round: view.round, limit: before + view.settings.round_limit };
  fill(byId("round"), view.round > before ? say(timingOf(view).counter(), round) : "");
  fill(
    byId("team-value"),
    view.value ? say(gettext("Team's value: %(n)s"), { n: shown(view.value) }) : "",
  );
  drawChange(view);
  allocationOf(view).draw(view);
  drawNews(view);
  drawTeam(byId("team"), view);
  drawBlackboard(byId("blackboard"), view);
  drawNetwork(view);
  drawChat(view);
  drawProfiles(view);
}
