// What the methods cost, and who talks to whom.

import { listed } from './captions.js';
import {
  BLUE, box, chart, chooser, figure, grouped, html, label, largest, least, legend, ORANGE, section, SOFT, svg, table, TEAL,
  tip,
} from './dom.js';
import { undictated } from './firm.js';
import { drawMatrix } from './matrix.js';

const PHASE_COLOURS = {
  setup: '#9aa7b5',
  disclosure: '#8e5bb5',
  discovery: BLUE,
  delegation: ORANGE,
  check: TEAL,
};

/**
 * One bar a run. parts(run) gives its pieces, as [colour, amount, name].
 * @param {Run[]} runs @param {number} width @param {string[][]} keyItems
 * @param {(run: Run) => [string, number, string][]} parts
 */
function drawBars(runs, width, keyItems, parts) {
  const key = legend(keyItems, width),
    total = (run) => parts(run).reduce((sum, part) => sum + part[1], 0);
  const scale = (width - 84) / Math.max(1, largest(runs.map(total)));
  const nodes = runs.map((run, i) => {
    const y = key.height + 36 * i,
      missed = run.status !== 'optimal';
    let x = 0;
    return svg(
      'g',
      { opacity: missed ? 0.6 : 1 },
      label(0, y + 6, run.label + (missed ? ` (${run.status})` : '')),
      parts(run).map(([colour, amount, name]) =>
        box(
          (x += amount * scale) - amount * scale,
          y + 15,
          amount * scale,
          13,
          colour,
          tip(`${name}: ${grouped(amount)}`),
        ),
      ),
      label(x + (x > 0 ? 6 : 0), y + 22, grouped(total(run)), { fill: SOFT }),
    );
  });
  return { nodes: [key.nodes, nodes], height: key.height + 36 * runs.length };
}

/** @param {Run[]} runs @param {string[]} parties */
function talkFigure(runs, parties) {
  let run = runs[0];
  const picture = chart('talk', 'bytes by sender and receiver', (width) =>
    drawMatrix({ ...run.talk, amounts: run.talk.bytes, unit: 'bytes' }, parties, width),
  );
  const change = (chosen) => {
    run = runs[chosen];
    picture.redraw();
  };
  return [
    html('h3', {}, 'Who talks to whom, in bytes'),
    runs.length > 1 &&
      chooser(
        'talk-of',
        'method',
        runs.map((each) => each.label),
        0,
        change,
      ),
    picture,
  ];
}

/** @param {Run[]} runs */
function findings(runs) {
  const winners = (title, central, measure) => {
    const rivals = runs.filter(
      (run) => run.status === 'optimal' && run.central === central && measure(run) !== null,
    );
    const best = least(rivals.map(measure)),
      labels = rivals.filter((run) => measure(run) === best).map((run) => run.label);
    return rivals.length > 0 && `${title} (${grouped(+figure(best))}): ${listed(labels, 3)}`;
  };
  const lines = [
    winners('Fewest bytes with models hidden', 'blind', (run) => run.traffic.bytes),
    winners(
      'Fewest seconds on the network with models hidden',
      'blind',
      (run) => run.traffic.network_seconds,
    ),
    winners('Fewest numbers dictated with models hidden', 'blind', (run) => run.dictated),
    winners('Fewest bytes with models disclosed', 'informed', (run) => run.traffic.bytes),
    ...runs.map((run) => run.status !== 'optimal' && `${run.label} is out: it ends ${run.status}`),
  ];
  return html(
    'ul',
    { id: 'findings' },
    lines.filter(Boolean).map((line) => html('li', {}, `${line}.`)),
  );
}

/** @param {Run} run */
function outcomeOf(run) {
  return (run.stopped ? 'stopped' : run.status) + (run.fallbacks > 0 ? ' (fell back)' : '');
}

/** @param {Run[]} runs @param {boolean} [withModels] */
export function comparisonTable(runs, withModels = false) {
  /** @type {[string, (run: Run) => string][]} */
  const all = [
    withModels && ['model', (run) => run.model],
    ['method', (run) => run.label],
    ['outcome', outcomeOf],
    runs.some((run) => run.discovery && run.discovery !== 'dantzig-wolfe') && [
      'discovery?',
      (run) => run.discovery ?? '–',
    ],
    ['objective#?', (run) => figure(run.objective, 10)],
    ['rounds#?', (run) => grouped(run.rounds)],
    ['messages#?', (run) => grouped(run.traffic.messages)],
    ['bytes#', (run) => grouped(run.traffic.bytes)],
    ['chain#?', (run) => grouped(run.traffic.longest_chain)],
    runs[0].traffic.network_seconds !== null && [
      'network s#',
      (run) => figure(run.traffic.network_seconds, 4),
    ],
    ['dictated#', (run) => grouped(run.dictated)],
    ['undictated#?', (run) => grouped(undictated(run))],
  ];
  const columns = all.filter(Boolean);
  return table(
    columns.map(([heading]) => heading),
    runs.map((run) => columns.map(([, cell]) => cell(run))),
  );
}

/** @param {Run} run @param {Run[]} compared */
export function trafficSection(run, compared) {
  const runs = compared.length > 0 ? compared : [run],
    parties = ['central', ...run.divisions.map((d) => d.name)];
  const phases = Object.entries(PHASE_COLOURS).filter(([phase]) =>
    runs.some((each) => each.traffic.phases[phase].bytes > 0),
  );
  const bytes = html(
    'div',
    {},
    html('h3', {}, 'Bytes by phase'),
    chart('bytes', 'bytes by phase', (width) =>
      drawBars(
        runs,
        width,
        phases.map(([phase, colour]) => [colour, phase]),
        (each) => phases.map(([phase, colour]) => [colour, each.traffic.phases[phase].bytes, phase]),
      ),
    ),
  );
  if (compared.length === 0)
    return section(
      'traffic',
      'Communication',
      'Every message between parties is counted, as encoded.',
      html('div', { class: 'pair' }, bytes, html('div', {}, talkFigure(runs, parties))),
    );
  const dictated = html(
    'div',
    {},
    html('h3', {}, 'Numbers dictated'),
    chart('dictated', 'numbers dictated', (width) =>
      drawBars(runs, width, [[ORANGE, 'goals or weights']], (each) => [[ORANGE, each.dictated, 'dictated']]),
    ),
  );
  return section(
    'traffic',
    'The methods compared',
    'All use one encoding. Fewer bytes is cheaper, and fewer numbers dictated leaves the divisions freer.',
    findings(runs),
    comparisonTable(runs),
    html(
      'p',
      { class: 'soft' },
      'Chain: the longest run of messages that each wait for the one before. Undictated: the divisions that are ' +
        "told no number to obey. Incoherent: the divisions' own choices break a shared row, or miss the optimum.",
    ),
    html('div', { class: 'pair' }, bytes, dictated),
    talkFigure(runs, parties),
  );
}
