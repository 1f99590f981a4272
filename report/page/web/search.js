// The search for prices, round by round.

import { BLUE, counted, grouped, html, largest, ORANGE, section, sequence } from './dom.js';
import { rangeOf, SERIES_COLOURS, titledChart } from './lines.js';

/** @param {Run} run @param {Round[]} rounds */
function pricePlot(run, rounds) {
  const reach = (row) => largest(rounds.map((round) => Math.abs(round.prices?.[row] ?? 0)));
  const rows = sequence(largest(rounds.map((round) => round.prices?.length ?? 0)))
    .sort((a, b) => reach(b) - reach(a))
    .slice(0, SERIES_COLOURS.length);
  const series = rows.map((row, k) => ({
    name: run.resources[row].name,
    colour: SERIES_COLOURS[k],
    values: rounds.map((round) => round.prices[row]),
  }));
  const note =
    rows.length < run.resources.length && `${rows.length} of ${grouped(run.resources.length)} rows`;
  return series.length > 0 && { series, unit: 'round', note };
}

/** @param {Run} run @param {Round[]} rounds */
function boundPlot(run, rounds) {
  const [proved, planned] = run.sense === 'max' ? ['upper', 'lower'] : ['lower', 'upper'];
  const series = [
    { name: 'bound that the prices prove', colour: BLUE, values: rounds.map((round) => round[proved]) },
    { name: 'best plan so far', colour: ORANGE, values: rounds.map((round) => round[planned]) },
  ];
  const known = rounds.filter((round) => round.lower !== null || round.upper !== null);
  return (
    known.length > 1 && { series, unit: 'round', range: rangeOf(series, Math.floor(rounds.length / 10)) }
  );
}

/** @param {Run} run */
export function searchSection(run) {
  const rounds = run.progress.filter((round) => !round.tie_break),
    ties = run.progress.length - rounds.length;
  const prices = rounds.length > 0 && pricePlot(run, rounds),
    bounds = boundPlot(run, rounds);
  return (
    (prices || bounds) &&
    section(
      'discovery',
      'The search for prices',
      'In each round the central unit tries prices, and the divisions answer with proposals. ' +
        'It ends when the best plan meets the bound that the prices prove.' +
        (ties > 0 ? ` Breaking ties then took ${counted(ties, 'round')}.` : ''),
      html(
        'div',
        { class: 'pair' },
        prices && titledChart('Prices by round', 'trial-prices', prices),
        bounds && titledChart('Bounds on the optimum', 'bounds', bounds),
      ),
    )
  );
}
