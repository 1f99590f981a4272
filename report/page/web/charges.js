// The final charges: each series over its index, what the divisions trade there, and who pays whom.

import { browsable } from './browse.js';
import {
  box, chart, chooser, clamp, figure, html, label, largest, LETTER, redrawCharts, section, sequence, shorten, SOFT, svg,
  tip,
} from './dom.js';
import { findFamilies } from './families.js';
import { chargeOf, hasUses } from './firm.js';
import { pointerValues, SERIES_COLOURS, stepTicks, titledChart } from './lines.js';
import { drawMatrix, shade } from './matrix.js';

const INDEX = 'the number or time at •';
const SHADES = 24;
const MOST_BANDS = 60;
const MOST_PAYERS = 36; // beyond so many, divisions are put in groups

/** @param {Run} run @param {RowSeries} series */
const chargesAlong = (run, { rows }) => rows.map((row) => (row === null ? null : chargeOf(run, run.resources[row].price)));

/**
 * One spike must not wash out the rest, so the shades leave out the outer fiftieth at each end.
 * @param {(number | null)[][]} bands
 */
function shadedRange(bands) {
  const all = bands.flat().filter((value) => value !== null).sort((a, b) => a - b),
    skipped = Math.floor(all.length / 50);
  return { low: all[skipped], high: all[all.length - 1 - skipped], isCut: skipped > 0 };
}

/** @param {{ low: number, high: number, isCut: boolean }} range @param {number} left @param {number} top */
const drawShades = ({ low, high, isCut }, left, top) => [
  sequence(SHADES, (k) => box(left + 7 * k, top, 7, 10, shade(Math.sqrt(k / (SHADES - 1))))),
  label(left, top + 20, `${figure(low, 4)}${isCut ? ' or less' : ''}`, { fill: SOFT }),
  label(left + 7 * SHADES, top + 20, `${figure(high, 4)}${isCut ? ' or more' : ''}`, { fill: SOFT, 'text-anchor': 'middle' }),
];

/**
 * A band for each series. All cells of one shade are one path, which keeps a year of hours quick.
 * @param {Run} run @param {Family} family @param {number} width
 */
function drawHeat(run, { series, steps }, width) {
  const shown = series.slice(0, MOST_BANDS),
    bands = shown.map((one) => chargesAlong(run, one)),
    range = shadedRange(bands);
  const left = Math.min(width / 3, 12 + LETTER * largest(shown.map(({ name }) => name.length))),
    [wide, tall] = [(width - left - 14) / steps.length, shown.length > 20 ? 14 : 20];
  const paths = sequence(SHADES, () => []);
  bands.forEach((band, y) =>
    band.forEach((charge, x) => {
      const depth = clamp((charge - range.low) / (range.high - range.low || 1), 0, 1);
      const cell = `M${(left + x * wide).toFixed(2)} ${y * tall}h${wide}v${tall - 1}h${-wide}z`;
      if (charge !== null) paths[Math.round(depth * (SHADES - 1))].push(cell);
    }),
  );
  const bottom = shown.length * tall;
  const nodes = [
    paths.map((cells, k) => {
      const fill = shade(Math.sqrt(k / (SHADES - 1)));
      return svg('path', { class: 'heat', d: cells.join(''), fill, 'shape-rendering': 'crispEdges' });
    }),
    shown.map(({ name }, y) => label(left - 8, (y + 0.5) * tall, [shorten(name, left - 8), tip(name)], { 'text-anchor': 'end' })),
    pointerValues(left, 0, width - left - 14, bottom, (across, down) => {
      const [at, band] = [Math.floor(across * steps.length), Math.floor(down * shown.length)];
      return `${shown[band].name.replaceAll('•', steps[at])}: ${figure(bands[band][at])}`;
    }),
    stepTicks(steps, width - left).map(([at, text]) =>
      label(left + (at + 0.5) * wide, bottom + 12, text, { 'text-anchor': 'middle', fill: SOFT }),
    ),
    drawShades(range, left, bottom + 30),
    series.length > shown.length && label(0, bottom + 35, `${shown.length} of ${series.length}`, { fill: SOFT }),
  ];
  return { nodes, height: bottom + 62 };
}

/** @param {Run} run @param {RowSeries[]} series @param {string[]} steps @returns {Plot} */
const chargeLines = (run, series, steps) => ({
  series: series.map((one, k) => ({ name: one.name, colour: SERIES_COLOURS[k], values: chargesAlong(run, one) })),
  unit: INDEX,
  steps,
});

/**
 * The divisions that trade most on the series.
 * @param {Run} run @param {RowSeries} series @param {string[]} steps @returns {Plot}
 */
function tradeLines(run, { rows }, steps) {
  const wanted = new Set(rows);
  const traders = run.divisions.flatMap(({ name, use }) => {
    const own = new Map(use.filter(([row]) => wanted.has(row)).map(([row, amount]) => [row, amount]));
    const volume = [...own.values()].reduce((sum, amount) => sum + Math.abs(amount), 0);
    return volume > 0 ? [{ name, volume, values: rows.map((row) => (row === null ? null : (own.get(row) ?? 0))) }] : [];
  });
  traders.sort((a, b) => b.volume - a.volume);
  const series = traders.slice(0, SERIES_COLOURS.length).map((trader, k) => ({ ...trader, colour: SERIES_COLOURS[k] }));
  const note = traders.length > series.length && `${series.length} of ${traders.length} divisions`;
  return { series, unit: INDEX, steps, note };
}

/** @param {Run} run @param {Family} family @param {number} chosen */
function seriesPanel(run, { series, steps }, chosen) {
  const trade = hasUses(run) && tradeLines(run, series[chosen], steps);
  const lack = trade ? 'No division uses or supplies these rows.' : 'What each division trades there is in its own folder.';
  return [
    titledChart('Its charge', 'series-charge', chargeLines(run, [series[chosen]], steps)),
    trade && trade.series.length > 0
      ? titledChart('Who uses it (a supply is negative)', 'series-trade', trade)
      : html('p', { class: 'soft' }, lack),
  ];
}

/** @param {Run} run @param {Family} family */
function familyPanel(run, family) {
  const { series, steps } = family,
    detail = html('div', { class: 'pair' }, seriesPanel(run, family, 0));
  const change = (chosen) => {
    detail.replaceChildren(...seriesPanel(run, family, chosen));
    redrawCharts();
  };
  if (series.length === 1) return [detail];
  return [
    series.length <= 4
      ? titledChart('Charges', 'family-charges', chargeLines(run, series, steps))
      : chart('family-charges', 'charges of each series over its index', (width) => drawHeat(run, family, width)),
    html('h3', {}, 'One series: ', chooser('one-series', 'series', series.map(({ name }) => name), 0, change)),
    detail,
  ];
}

/** @param {Run} run */
function familiesPart(run) {
  const families = findFamilies(run.resources.map(({ name }) => name));
  if (families.length === 0) return null;
  const panel = html('div', {}, familyPanel(run, families[0]));
  const change = (chosen) => {
    panel.replaceChildren(...familyPanel(run, families[chosen]));
    redrawCharts();
  };
  const names = families.map(({ series, steps }) => {
    const first = series[0].name.replaceAll('•', steps[0]);
    return `${first} and the like, from ${steps[0]} to ${steps[steps.length - 1]}`;
  });
  return [html('h3', {}, 'Rows such as ', names.length > 1 ? chooser('family', 'rows', names, 0, change) : names[0]), panel];
}

/**
 * On each row, those who pay share out their money among those who earn, in proportion. What is
 * left over goes to the central unit, and what is lacking comes from it.
 * @param {Run} run
 */
function payments(run) {
  const size = Math.ceil(run.divisions.length / MOST_PAYERS),
    groups = 1 + Math.ceil(run.divisions.length / size),
    amounts = sequence(groups * groups, () => 0),
    byRow = run.resources.map(() => sequence(groups, () => 0));
  run.divisions.forEach(({ use }, d) => {
    for (const [row, amount] of use) byRow[row][1 + Math.floor(d / size)] += chargeOf(run, run.resources[row].price) * amount;
  });
  for (const paid of byRow) {
    const [net, gross] = [paid.reduce((a, b) => a + b), paid.reduce((a, b) => a + Math.abs(b), 0)];
    paid[0] = Math.abs(net) > 1e-9 * gross ? -net : 0;
    const total = (gross + Math.abs(paid[0])) / 2;
    paid.forEach((out, from) => {
      for (let to = 0; out > 0 && to < groups; to++) amounts[from * groups + to] += (out * Math.max(0, -paid[to])) / total;
    });
  }
  return { size, groups, amounts, unit: 'paid' };
}

/**
 * What the central unit pays and earns in "Who pays whom". Under seal its account is already made so.
 * @param {Run} run
 */
export function centralPayments(run) {
  if (!hasUses(run)) return {};
  const { groups, amounts } = payments(run),
    total = (/** @type {(group: number) => number} */ amount) => sequence(groups, amount).reduce((a, b) => a + b);
  return { pays: total((to) => amounts[to]), earns: total((from) => amounts[from * groups]) };
}

/** @param {Run} run */
export function chargesSection(run) {
  if (!run.resources.some(({ price }) => typeof price === 'number')) return null;
  const parties = ['central', ...run.divisions.map(({ name }) => name)],
    square = hasUses(run) && payments(run);
  const lines = run.resources.map(({ name, price, used }) => [name, chargeOf(run, price), price, used ?? null]);
  return section(
    'charges',
    'The charges',
    'A user pays the charge for each unit of a resource, and a supplier gets it.',
    familiesPart(run),
    html(
      'div',
      { class: 'pair' },
      html(
        'div',
        {},
        html('h3', {}, 'Every resource'),
        browsable('prices', ['resource', 'charge#', 'price v#?', 'net use#'], lines),
      ),
      square &&
        largest(square.amounts) > 0 &&
        html(
          'div',
          {},
          html('h3', {}, 'Who pays whom'),
          html('p', { class: 'soft' }, 'On each row the users pay the suppliers, in proportion, and the central unit the rest.'),
          chart('payments', 'payments by payer and payee', (width) => drawMatrix(square, parties, width)),
        ),
    ),
  );
}
