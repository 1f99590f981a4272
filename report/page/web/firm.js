// The run as the observer has it, from result.json.

const PRICED = 0,
  SETTLED = 1,
  AT_MOST = 2,
  AT_LEAST = 3,
  GOAL = 4;
const ROLES = ['priced', 'settled', 'at-most', 'at-least', 'goal'];

// A run folder of release 1.0.0 has only the second count.
const undictated = (run) => run.undictated_divisions ?? run.free_divisions;

// The divisions in the order of their turns, or as the firm lists them if there were none.
function inOrder(run) {
  const byName = new Map(run.divisions.map((division) => [division.name, division]));
  return run.order.length > 0 ? run.order.map((name) => byName.get(name)) : run.divisions;
}

function forEachMark(division, visit) {
  for (const [first, count, mark] of division.marks)
    for (let row = first; row < first + count; row++) visit(row, mark);
}

const hasRemainders = (run) => run.order.length > 0 && run.divisions.every((division) => division.use);

// What remains of each resource after so many turns, and the most that ever remains of it.
function remainderAfter(run, turns) {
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
