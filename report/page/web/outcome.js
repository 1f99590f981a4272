// How the run ended: the verdict, and what each division earns and does.

import { browsable, parseCsv } from './browse.js';
import {
  box, chart, cleaned, counted, figure, grouped, html, INK, label, largest, least, LETTER, RED, section, shorten, SOFT,
  table, TEAL,
} from './dom.js';
import { centralPayments } from './charges.js';
import { undictated } from './firm.js';
import { limited } from './models.js';

/** @param {Run} run */
function periodsVerdict({ periods }) {
  const statuses = [...new Set(periods.map(({ status }) => status))];
  const tally = statuses.map((status) => `${periods.filter((period) => period.status === status).length} ${status}`);
  return `${counted(periods.length, 'period')}: ${tally.join(', ')}`;
}

/** @param {Run} run */
export function verdictSection(run) {
  const tile = (id, title, text, more = {}) =>
    html('div', {}, html('dt', {}, title), html('dd', { id, ...more }, text));
  const sentence = (text) =>
    text && html('p', { class: 'soft' }, `${text[0].toUpperCase()}${text.slice(1)}.`);
  const optimum = run.bounds[run.sense === 'max' ? 'lower' : 'upper'];
  const lives = run.periods?.length > 0,
    hasPlan = run.objective !== null,
    colour = (/** @type {{ status: string }[]} */ outcomes) => ({
      class: outcomes.every(({ status }) => ['optimal', 'near'].includes(status)) ? 'good' : 'bad',
    });
  return html(
    'section',
    { id: 'verdict' },
    html(
      'dl',
      { class: 'tiles' },
      lives && tile('periods-status', 'outcome of the periods', periodsVerdict(run), colour(run.periods)),
      tile('status', lives ? 'outcome of the first plan' : 'outcome', run.status, colour([run])),
      tile('objective', `objective, ${run.sense}imised`, figure(run.objective, 10)),
      run.status === 'incoherent' && tile('optimum', 'the optimum', figure(optimum, 10)),
      tile('rounds', 'rounds', grouped(run.rounds)),
      hasPlan && tile('dictated-count', 'numbers dictated', grouped(run.dictated)),
      hasPlan && tile(
        'free',
        'divisions told no number',
        `${grouped(undictated(run))} of ${grouped(run.divisions.length)}`,
      ),
      tile('messages', 'messages', grouped(run.traffic.messages)),
      tile('byte-count', 'bytes', grouped(run.traffic.bytes)),
    ),
    sentence(lives ? `in the first plan, ${run.message}` : run.message),
    sentence(run.best_plan && `the divisions hold a feasible plan with the objective ${figure(run.best_plan.objective, 10)}`),
    sentence(run.recovery),
    sentence(run.sealed && 'this run was sealed: the central unit heard only sums over the divisions'),
    sentence(!run.isolated && 'this run was not isolated: one process read the whole model'),
  );
}

/** @param {Resource[]} resources @param {Numbers} broken @param {number} width */
function drawLimits(resources, broken, width) {
  const left = Math.min(width / 3, 12 + LETTER * largest(resources.map(({ name }) => name.length)));
  const nodes = resources.map(({ name, used, lower, upper }, i) => {
    const ends = [lower, upper].filter((end) => end !== null);
    const [low, high] = [least([0, used, ...ends]), largest([0, used, ...ends])];
    const x = (amount) => left + ((width - left - 8) * (amount - low)) / (high - low || 1);
    const top = 44 * i;
    const isBroken = Object.hasOwn(broken, name);
    const text = `net use ${figure(used, 5)}; the limit is ${limited('use', { lower, upper })}`;
    return [
      label(left - 8, top + 10, shorten(name, left - 8), { 'text-anchor': 'end' }),
      box(Math.min(x(0), x(used)), top + 3, Math.abs(x(used) - x(0)), 14, isBroken ? RED : TEAL),
      ends.map((end) => box(x(end) - 1.5, top, 3, 20, INK)),
      label(left, top + 30, text, { fill: isBroken ? RED : SOFT }),
    ];
  });
  return { nodes, height: 44 * resources.length };
}

/** @param {Run} run */
export function limitsSection(run) {
  const MOST_SHOWN = 12;
  const known = run.resources.filter(({ used }) => typeof used === 'number');
  const shown = known.filter(({ name }) => known.length <= MOST_SHOWN || Object.hasOwn(run.broken, name));
  if (run.status !== 'incoherent' || shown.length === 0) return null;
  return section(
    'limits',
    'Quantities against limits',
    'Each division chose a plan that is best at the charges, but the plans do not fit together. A black mark is a limit.',
    chart('limits-chart', 'use against limits', (width) => drawLimits(shown.slice(0, MOST_SHOWN), run.broken, width)),
  );
}

/** @param {string} csv */
const plansTable = (csv) =>
  browsable(
    'plans',
    ['party', 'variable', 'value#', 'revised price#?'],
    parseCsv(csv).map(([party, name, value, price]) => [party, name, Number(value), Number(price)]),
  );

/** @param {Run} run @param {string} word */
function accountsTable(run, word) {
  const hasClaim = run.accounts.some((account) => 'true_profit' in account);
  const line = (/** @type {Account} */ account) => {
    const { party, result, pays, earns, profit } = { ...account, ...(account.party === 'central' && centralPayments(run)) };
    const sums = [result, pays, earns, profit, ...(hasClaim ? [account.true_profit ?? profit] : [])];
    return [party, ...sums.map((sum) => figure(cleaned(sum, largest(sums.map(Math.abs)))))];
  };
  const headings = ['party', `own ${word}#`, 'pays#', 'earns#', 'profit#', ...(hasClaim ? ['true profit#'] : [])];
  return table(headings, run.accounts.map(line));
}

/**
 * Long plans come compressed, and are put in place once the rest of the page stands.
 * @param {View} view
 */
function plansPlace(view) {
  if (view.plans) return plansTable(view.plans);
  const place = html('div', {}, 'Unpacking the plans…');
  const bytes = Uint8Array.from(atob(view.packed_plans), (letter) => letter.charCodeAt(0));
  new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate')))
    .text()
    .then((csv) => place.replaceChildren(plansTable(csv)));
  return place;
}

/** @param {View} view */
export function plansSection(view) {
  const { run } = view,
    plans = Boolean(view.plans ?? view.packed_plans);
  if (run.objective === null) return null;
  const word = run.sense === 'max' ? 'result' : 'cost';
  // A run folder from before release 1.2.0 has no accounts.
  const earnings = run.accounts
    ? accountsTable(run, word)
    : table(
        ['division', `own ${word}#`],
        run.divisions.map((d) => [d.name, figure(d.objective)]),
      );
  return section(
    'outcome',
    'What the divisions chose',
    `Each division's own ${word} comes before what it pays and earns at the charges. ` +
      'Users pay suppliers directly, so the central unit pays or earns only what is left over on each row. ' +
      (plans
        ? "A revised price is a variable's own less those charges; it leaves out the division's settled rows."
        : `The central unit never saw the plans${run.sealed ? " or the divisions' accounts" : ''}.`),
    html(
      'div',
      { class: 'pair' },
      html('div', { id: 'profits' }, earnings),
      plans && plansPlace(view),
    ),
  );
}
