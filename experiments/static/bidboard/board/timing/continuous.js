// Continuous timing: each bid counts as it arrives, so other people's bids do not end my turn.

/** @type {Timing} */
export const continuous = {
  counter: () => gettext("Bid %(round)s of at most %(limit)s"),
  heading: () => "",
  period: () => "",
  stillCounts: () => true,
};
