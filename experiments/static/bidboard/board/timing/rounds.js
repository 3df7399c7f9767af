// The paper's timing: the moves of a round are sealed, and count together.

/** @type {Timing} */
export const rounds = {
  counter: () => gettext("Round %(round)s of at most %(limit)s"),
  heading: () => gettext("Round %(number)s"),
  period: (view) => `${view.round}/${view.phase}`,
  stillCounts: (view, round) => round === view.round,
};
