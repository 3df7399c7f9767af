// Exact decimal arithmetic. An amount is a whole number of millionths, never a binary float.

const PLACES = 6;

/** Parse a decimal as the server writes it. @param {string} text */
export function exact(text) {
  const [whole = "", fraction = ""] = text.split(".");
  return BigInt(whole + fraction.padEnd(PLACES, "0"));
}

/** @param {bigint} amount */
export function written(amount) {
  const digits = (amount < 0n ? -amount : amount).toString().padStart(PLACES + 1, "0");
  const text = `${digits.slice(0, -PLACES)}.${digits.slice(-PLACES)}`.replace(/\.?0*$/, "");
  return amount < 0n ? `-${text}` : text;
}

/**
 * Parse what a person typed, with a point or a comma. Return null if it is not an amount.
 * @param {string} text
 */
export function typed(text) {
  const plain = text.normalize("NFKC").trim().replace(",", ".");
  return /^(\d+\.?\d{0,6}|\.\d{1,6})$/.test(plain) ? exact(plain) : null;
}

/** @param {Choice} choice */
export function profit(choice) {
  return exact(choice.profit);
}

/**
 * Return the lowest and the highest bid that the server will accept for a cell.
 * @param {View} view
 * @param {Turn} turn
 * @param {Choice} choice
 * @returns {[bigint, bigint]}
 */
export function allowed(view, turn, choice) {
  const [price, epsilon] = [exact(choice.price), exact(view.settings.epsilon)];
  const rivals = turn.options.filter((other) => other !== choice).map(profit);
  rivals.push(...turn.runners_up.map(exact));
  const cap = exact(view.settings.max_raise);
  if (turn.may_rest) {
    // Buying nothing is a rival with a profit of 0, and the raise never exceeds the profit.
    const margin = profit(choice) - larger(rivals.reduce(larger, 0n) - epsilon, 0n);
    return [price + epsilon, price + larger(cap, margin)];
  }
  const algorithm = rivals.length ? profit(choice) - rivals.reduce(larger) + epsilon : cap;
  return [price + epsilon, price + larger(cap, algorithm)];
}

/** @param {bigint} a @param {bigint} b */
function larger(a, b) {
  return a > b ? a : b;
}
