// A comparison of several models: each figure against the models' size.

import { comparisonTable } from './comparison.js';
import {
  chart, grouped, html, label, largest, legend, LETTER, rule, section, sequence, SOFT, svg, tip,
} from './dom.js';
import { SERIES_COLOURS } from './lines.js';

/** @param {Run[]} runs @param {(run: Run) => number} measure @param {number} width */
function drawAgainstSize(runs, measure, width) {
  const labels = [...new Set(runs.map((run) => run.label))];
  const colourOf = (/** @type {number} */ k) => SERIES_COLOURS[k % SERIES_COLOURS.length];
  const key = legend(labels.map((name, k) => [colourOf(k), name]), width);
  const sizes = [...new Set(runs.map((run) => run.size.divisions))].sort((a, b) => a - b);
  // Both axes are logarithmic. Adding 1 gives a count of zero its place.
  const decades = Math.max(1, Math.ceil(Math.log10(1 + largest(runs.map(measure)))));
  const [left, right, top, bottom] = [20 + LETTER * grouped(10 ** decades).length, width - 24, key.height, key.height + 220];
  const span = Math.log(sizes[sizes.length - 1] / sizes[0]) || 1;
  const x = (/** @type {number} */ size) => left + ((right - left) * Math.log(size / sizes[0])) / span;
  const y = (/** @type {number} */ value) => bottom - ((bottom - top) * Math.log10(1 + value)) / decades;
  const curve = (/** @type {string} */ name, /** @type {number} */ k) => {
    const own = runs.filter((run) => run.label === name).sort((a, b) => a.size.divisions - b.size.divisions);
    const at = (/** @type {Run} */ run) => ({ cx: x(run.size.divisions), cy: y(measure(run)) });
    const points = own.map(at).map(({ cx, cy }) => `${cx},${cy}`);
    return [
      svg('polyline', { points: points.join(' '), fill: 'none', stroke: colourOf(k), 'stroke-width': 2 }),
      own.map((run) =>
        svg('circle', { ...at(run), r: 3, fill: colourOf(k) }, tip(`${name}, ${run.model}: ${grouped(measure(run))}`)),
      ),
    ];
  };
  const centred = { 'text-anchor': 'middle', fill: SOFT };
  const nodes = [
    key.nodes,
    sequence(decades + 1, (k) => (k === 0 ? 0 : 10 ** k)).map((level) => [
      rule(left, y(level), right, y(level)),
      label(left - 10, y(level), grouped(level), { 'text-anchor': 'end', fill: SOFT }),
    ]),
    sizes
      .filter((size, k) => k === 0 || x(size) - x(sizes[k - 1]) > 30)
      .map((size) => label(x(size), bottom + 14, grouped(size), centred)),
    label((left + right) / 2, bottom + 32, 'divisions', centred),
    labels.map(curve),
  ];
  return { nodes, height: bottom + 42 };
}

/** @param {Run[]} runs */
export function seriesSection(runs) {
  // One line for each method, by its first variant, or the charts could not be read.
  const firsts = new Map([...runs].reverse().map((run) => [`${run.central} ${run.method}`, run.label]));
  const plotted = runs.filter(
    (run) => run.status === 'optimal' && run.method !== 'prices' && [...firsts.values()].includes(run.label),
  );
  /** @type {[string, (run: Run) => number][]} */
  const figures = [
    ['Bytes', (run) => run.traffic.bytes],
    ['Numbers dictated', (run) => run.dictated],
    ['Rounds', (run) => run.rounds],
    ['Longest chain of messages', (run) => run.traffic.longest_chain],
  ];
  const charts = figures.map(([title, measure], k) =>
    html('div', {}, html('h3', {}, title), chart(`size-${k}`, title, (width) => drawAgainstSize(plotted, measure, width))),
  );
  return section(
    'series',
    'The methods against size',
    "The charts show each method's first variant, where it reached the optimum. The table has every run.",
    plotted.length > 0 && html('div', { class: 'pair' }, charts),
    comparisonTable(runs, true),
  );
}
