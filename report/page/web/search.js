// The search for prices, round by round.

import { BLUE, counted, grouped, html, largest, ORANGE, section, sequence } from './dom.js';
import { chargeOf } from './firm.js';
import { rangeOf, SERIES_COLOURS, titledChart } from './lines.js';

const HOW = {
  newton:
    'In each step the divisions tell their demand, and how it answers each price. The central unit moves all prices at once, ' +
    'toward where supply meets demand. A crossover then makes the plan exact.',
  admm:
    'In each round every division weighs the prices against straying from its last share. The uses are added up, and each ' +
    'price moves with the excess. So the shared rows hold only at the end.',
  quotas: 'In each round the central unit tries quotas, and the divisions say what these are worth to them.',
  other: 'In each round the central unit tries prices, and the divisions answer with proposals.',
};

/**
 * Shares, on a scale of their powers of ten. What is exact lies on the floor.
 * @param {string} name @param {(number | null)[]} shares @returns {Plot}
 */
function sharePlot(name, shares) {
  const FLOOR = -12;
  const values = shares.map((share) => (typeof share === 'number' ? Math.max(FLOOR, Math.log10(share)) : null));
  const top = Math.ceil(largest([0, ...values]) / 3) * 3;
  return {
    series: [{ name, colour: BLUE, values }],
    unit: 'round',
    range: [FLOOR - 0.5, top + 0.5],
    ticks: sequence((top - FLOOR) / 3 + 1, (k) => FLOOR + 3 * k),
    tickText: (level) => (level === 0 ? '1' : (10 ** level).toExponential(0)),
  };
}

/**
 * The result follows only the first rows, round by round. Where there are many, their distance from
 * the end says more than a few of them would.
 * @param {Run} run @param {Round[]} rounds
 */
function pricePlot(run, rounds) {
  const tracked = run.resources.slice(0, largest([0, ...rounds.map((round) => round.prices?.length ?? 0)]));
  if (tracked.length === 0) return null;
  if (run.resources.length <= SERIES_COLOURS.length) {
    const series = tracked.map(({ name }, row) => ({
      name,
      colour: SERIES_COLOURS[row],
      values: rounds.map((round) => chargeOf(run, round.prices[row])),
    }));
    return { series, unit: 'round' };
  }
  const size = Math.hypot(...tracked.map(({ price }) => price));
  const distance = ({ prices }) =>
    prices.length > 0 ? Math.hypot(...prices.map((v, row) => v - tracked[row].price)) / size : null;
  const note = tracked.length < run.resources.length && `the first ${tracked.length} of ${grouped(run.resources.length)} rows`;
  return size > 0 && { ...sharePlot('distance from the final ones', rounds.map(distance)), note };
}

/** @param {Run} run @param {Round[]} rounds */
function boundPlot(run, rounds) {
  const [proved, planned] = run.sense === 'max' ? ['upper', 'lower'] : ['lower', 'upper'];
  const series = [
    { name: 'bound that the prices prove', colour: BLUE, values: rounds.map((round) => round[proved]) },
    { name: 'best plan so far', colour: ORANGE, values: rounds.map((round) => round[planned]) },
  ];
  if (rounds.some((round) => typeof round.worst_row === 'number'))
    return sharePlot('miss of the worst shared row', rounds.map((round) => round.worst_row));
  if (rounds.filter((round) => typeof round.estimate === 'number').length > 1)
    return sharePlot('the gap, as estimated', rounds.map((round) => round.estimate));
  const known = rounds.filter((round) => round.lower !== null || round.upper !== null);
  return (
    known.length > 1 && { series, unit: 'round', range: rangeOf(series, Math.floor(rounds.length / 10)) }
  );
}

/** @param {Run} run */
export function searchSection(run) {
  const rounds = run.progress.filter((round) => !round.tie_break),
    ties = run.tie_break_rounds,
    stride = Math.ceil(run.rounds / run.progress.length),
    unit = stride > 1 ? `sample, one in ${stride} rounds` : 'round';
  const prices = rounds.length > 0 && pricePlot(run, rounds),
    bounds = boundPlot(run, rounds);
  return (
    (prices || bounds) &&
    section(
      'discovery',
      'The search for prices',
      `${HOW[run.discovery] ?? HOW.other} ` +
        'It ends when the best plan meets the bound that the prices prove.' +
        (ties > 0 ? ` Breaking ties then took ${counted(ties, 'round')}.` : ''),
      html(
        'div',
        { class: 'pair' },
        prices && titledChart('Charges by round', 'trial-prices', { ...prices, unit }),
        bounds && titledChart('The way to the optimum', 'bounds', { ...bounds, unit }),
      ),
    )
  );
}
