// A sealed run: how a sum comes about, and what each party learned.

import { entriesOf, noise } from './captions.js';
import { counted, section, table } from './dom.js';

/** @param {Message} [message] */
export const isTerm = (message) => message?.type === 'term' || message?.type === 'report-term';

/**
 * The cost and use that a completed sum holds, of its point or of the reported plans.
 * @param {Fields} sum @returns {{ cost?: number, use?: Numbers }}
 */
export const pointOf = (sum) => sum.proposals?.[0] ?? sum;

/**
 * The terms of one sum that have come by this step, as noise; and with the last of them, the sum.
 * @param {Step[]} steps @param {number} at @param {number} sign @param {number} most
 * @returns {{ stock: Stock[], stockTitle: string }}
 */
export function termsSoFar(steps, at, sign, most) {
  const { fields, sum } = steps[at].message;
  const terms = steps
    .slice(0, at + 1)
    .map(({ message }) => message)
    .filter((message) => isTerm(message) && message.fields.serial === fields.serial)
    .map(({ from, fields: { uses, totals } }) => ({ name: from, noise: noise((uses ?? totals)[0]) }));
  const shown = terms.slice(sum && !sum.second_costs ? -most / 2 : -most),
    which = shown.length < terms.length ? `The last ${shown.length} of ${terms.length} terms` : 'The terms',
    stockTitle = sum ? `${which}, and ${shown.length < terms.length ? 'the sum of all' : 'their sum'}` : `${which} so far`;
  if (!sum || sum.second_costs) return { stock: shown, stockTitle };
  const { cost = 0, use } = pointOf(sum);
  const isSecond = steps[at].tied && steps[at].message.type === 'term';
  const parts = [[isSecond ? 'tie-breaker' : 'objective', sign * cost], ...entriesOf(use)].slice(0, most / 2);
  const sums = parts.map(([name, value]) => ({ name: `Σ ${name}`, value, peak: Math.abs(value) }));
  return { stock: [...shown, ...sums], stockTitle };
}

/** @param {Party} [central] */
function centralFindings(central) {
  const sums = central?.knows.sums;
  if (!sums)
    return ['only sums over all divisions', 'only on a row that one division alone touches', 'some, mostly without a name'];
  const pinned = sums.rates.filter((rate) => rate.pinned_on).length;
  const lone = sums.lone_rows.map(({ resource }) => resource);
  return [
    `only the ${counted(sums.count, 'sum')}`,
    lone.length > 0 ? `on ${lone.join(', ')}, which have one user` : 'on no row',
    `${counted(sums.rates.length, 'rate')} found in the sums; ${pinned} can be pinned on a division`,
  ];
}

/** @param {View} view */
export function sealSection({ run, audit }) {
  if (!run.sealed) return null;
  const [costs, uses, rates] = centralFindings(audit?.parties.find(({ number }) => number === 0));
  const indifferent = run.divisions.filter(({ r }) => r > 0).length;
  const recipes = `the rows of ${counted(indifferent, 'indifferent division')}, but no proportions`;
  return section(
    'seal',
    'What each party learned',
    'The seal trusts the central unit to ask everybody the same prices, and not to plot with all of ' +
      `a division's partners.${audit ? '' : ' With --trace, the audit puts this run\'s own findings here.'}`,
    table(
      ['party', 'of', 'in an open run', 'in this sealed run'],
      [
        ['central', 'costs', "each division's, for every proposal", costs],
        ['central', "one division's use", 'on every row, in every round', uses],
        ['central', 'unit costs', 'many, each with its owner', rates],
        ['central', 'recipes', 'where a division is indifferent', recipes],
        ['central', 'who touches which row', 'all of it', 'all of it'],
        ['a division', 'prices', 'those of its own resources', 'the same'],
        ['a division', "others' use", 'every remainder that passes by', 'only what remains of the rows that it closes'],
      ],
    ),
  );
}
