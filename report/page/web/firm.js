// The run as the observer has it, from result.json.

export const PRICED = 0;
export const SETTLED = 1;
export const AT_MOST = 2;
export const GOAL = 4;
export const ROLES = ['priced', 'settled', 'at-most', 'at-least', 'goal'];

/**
 * A run folder of release 1.0.0 has only the second count.
 * @param {Run} run
 */
export const undictated = (run) => run.undictated_divisions ?? run.free_divisions;

/**
 * The divisions in the order of their turns, or as the firm lists them if there were none.
 * @param {Run} run
 */
export function inOrder(run) {
  const byName = new Map(run.divisions.map((division) => [division.name, division]));
  return run.order.length > 0 ? run.order.map((name) => byName.get(name)) : run.divisions;
}

/** @param {Division} division @param {(row: number, mark: number) => void} visit */
export function forEachMark(division, visit) {
  for (const [first, count, mark] of division.marks)
    for (let row = first; row < first + count; row++) visit(row, mark);
}

/** @param {Run} run */
export const hasUses = (run) => run.divisions.every((division) => division.use);
/** @param {Run} run */
export const hasRemainders = (run) => run.order.length > 0 && hasUses(run);

/**
 * What a user pays for one unit, whichever the model's sense.
 * @param {Run} run @param {number | null} price
 */
export const chargeOf = (run, price) => (run.sense === 'max' ? price : price && -price);

/**
 * What remains of each resource after so many turns, and the most that ever remains of it.
 * @param {Run} run @param {number} turns
 */
export function remainderAfter(run, turns) {
  const level = run.resources.map((resource) => resource.start),
    peak = level.map(Math.abs);
  let left = [...level];
  inOrder(run).forEach((division, k) => {
    for (const [row, use] of division.use) {
      level[row] = Math.abs(level[row] - use) <= 1e-9 * peak[row] ? 0 : level[row] - use;
      peak[row] = Math.max(peak[row], Math.abs(level[row]));
    }
    if (k + 1 === turns) left = [...level];
  });
  return { left, peak };
}
