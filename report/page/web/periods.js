// A simulation: what each method loses and what it costs, period by period.

import { listed } from './captions.js';
import { counted, figure, grouped, html, largest, least, section, sequence, table } from './dom.js';
import { SERIES_COLOURS, titledChart } from './lines.js';
import { parseCsv } from './browse.js';

/** @param {number} share */
export const percent = (share) => (share === null ? '–' : share === 0 ? '0' : `${figure(100 * share, 2)}%`);

/**
 * Losses differ by powers of ten, and so does the axis. No loss at all lies on its floor.
 * @param {Run[]} runs @param {(values: (run: Run) => number[]) => Series[]} seriesOf
 */
function lossPlot(runs, seriesOf) {
  const losses = runs.flatMap((run) => run.periods.map((period) => period.loss)).filter((loss) => loss > 0);
  const top = losses.length > 0 ? Math.ceil(Math.log10(largest(losses))) : -2,
    floor = losses.length > 0 ? Math.max(top - 7, Math.floor(Math.log10(least(losses))) - 1) : -4;
  const height = ({ loss }) =>
    loss === null ? null : Math.max(loss > 0 ? floor + 0.3 : floor, Math.log10(loss));
  return {
    series: seriesOf((run) => run.periods.map(height)),
    unit: 'period',
    note: 'a ring is a replan',
    range: [floor - 0.3, top + 0.3],
    ticks: sequence(top - floor + 1, (k) => floor + k),
    tickText: (level) => (level === floor ? '0' : percent(10 ** level)),
  };
}

/** @param {Run} run */
const nameOf = (run) => run.method + (run.repair === 'lap' ? ' + lap' : '');

/** @param {View} view */
export function changesSection({ run, markets = {} }) {
  const words = ['at least', 'at most', 'objective'];
  const lines = run.periods.map(() => []);
  for (const [party, { changes }] of Object.entries(markets))
    for (const [period, name, ...numbers] of changes ? parseCsv(changes) : []) {
      const values = numbers.map((number) => figure(Number(number.replace('inf', 'Infinity')), 5));
      const news = numbers.map((number, k) => number && `${words[k]} ${values[k]}`);
      lines[Number(period) - 1]?.push(`${party}'s ${name} ${news.filter(Boolean).join(', ')}`);
    }
  if (lines.every((line) => line.length === 0)) return null;
  const rows = run.periods.map(({ period, status, replanned, message }, t) => [
    period,
    listed(lines[t], 4) || 'nothing',
    status + (replanned ? ', after a new plan' : '') + (message ? `: ${message}` : ''),
  ]);
  const headings = ['period#', 'new data', nameOf(run)];
  return section('changes', 'What changed', 'Each party knew only its own changes.', table(headings, rows));
}

/** @param {Run[]} runs */
export function periodsSection(runs) {
  const seriesOf = (values) =>
    runs.map((run, k) => ({
      name: nameOf(run),
      colour: SERIES_COLOURS[k],
      values: values(run),
      rings: run.periods.map((period) => period.replanned),
    }));
  const soFar = (run) => {
    let sum = run.plan.bytes;
    return run.periods.map((period) => (sum += period.bytes));
  };
  const bytes = { series: seriesOf(soFar), unit: 'period', note: 'a ring is a replan', tickText: grouped };
  return section(
    'periods',
    `${counted(runs[0].periods.length, 'period')} of change`,
    "Each party's own data change, and it tells nobody. The loss is against each period's true optimum, " +
      `and charges a broken row at ${runs[0].penalty ?? 10} times its price. The gap leaves that charge out, ` +
      'and the violation is the misses as shares of their limits.',
    table(
      ['method', 'optimal#', 'feasible#?', 'gap#?', 'violation#?', 'mean loss#', 'replans#', 'bytes a period#?'],
      runs.map(({ summary: s }, k) => [
        nameOf(runs[k]),
        s.optimal,
        s.feasible,
        percent(s.mean_gap ?? null),
        percent(s.mean_violation ?? null),
        percent(s.mean_loss),
        s.replans,
        grouped(Math.round(s.bytes)),
      ]),
    ),
    html(
      'div',
      { class: 'pair' },
      titledChart('Loss', 'loss', lossPlot(runs, seriesOf)),
      titledChart('Bytes so far, with the first plan', 'bytes-so-far', bytes),
    ),
  );
}
