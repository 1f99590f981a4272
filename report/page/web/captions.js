// What a message says, in plain words and with its numbers. `view` gives the sign of the model's
// sense, and how to name a party or a row. Costs and prices travel as those of a minimisation.

import { cleaned, counted, figure, largest } from './dom.js';
import { ROLES } from './firm.js';

const DUTIES = {
  settled: 'takes what remains of',
  'at-most': 'takes at most what remains of',
  'at-least': 'takes at least what remains of',
};
const STATUS_WORDS = ['optimal', 'failed', 'refused', 'infeasible', 'unbounded', 'incoherent', 'limit'];

/** @param {string[]} items @param {number} [most] */
export function listed(items, most = 6) {
  if (items.length > most) return `${items.slice(0, most).join(', ')} and ${items.length - most} more`;
  return items.length > 1
    ? `${items.slice(0, -1).join(', ')} and ${items[items.length - 1]}`
    : items.join('');
}

/** @param {Fields} vector */
export const entriesOf = (vector) => Object.entries(vector ?? {}).filter(([name]) => name !== '...');
/** @param {string} hex */
export const noise = (hex) => `${hex.slice(0, 8)}…`;
/** @param {Numbers} vector @param {Wording} view @param {number} [sign] */
function amounts(vector, view, sign = 1) {
  const size = largest(entriesOf(vector).map(([, value]) => Math.abs(value)));
  return listed(entriesOf(vector).map(([name, value]) => `${view.row(name)} ${figure(cleaned(sign * value, size), 6)}`));
}

/** @param {Map<string, number>} prices @param {Wording} view @param {string} [kind] */
function describePrices(prices, view, kind = 'prices') {
  const charged = [...prices].filter(([, price]) => price !== 0);
  if (charged.length === 0) return `All ${kind} are zero.`;
  return `The ${kind} are: ${amounts(Object.fromEntries(charged), view, view.sign)}.`;
}

/** @param {Fields} fields @param {Wording} view */
function describeRemainder({ remainder, masked }, view) {
  const hidden = entriesOf(masked).map(([name, hex]) => `${view.row(name)} ${noise(hex)}`);
  if (hidden.length > 0) return `What remains, under masks: ${listed(hidden)}`;
  return remainder && `What remains: ${amounts(remainder, view)}.`;
}

/** @param {Fields} fields @param {Wording} view @param {boolean} tied */
function describeProposal({ ray, cost, use }, view, tied) {
  const worth = tied ? '' : ` worth ${figure(view.sign * cost, 6)}`;
  return `It offers ${ray ? 'an endless direction' : 'a plan'}${worth}, which uses ${amounts(use, view) || 'nothing'}.`;
}

/** @param {Fields} fields @param {Wording} view */
function describeValuation(fields, view) {
  if (fields.failed) return ['Under these quotas it has no best plan.'];
  const margins = amounts(fields.cuts?.find((cut) => !cut.ray)?.use, view, view.sign);
  const worth = `its best plan is worth ${figure(view.sign * (fields.value ?? 0), 6)}.`;
  return [
    fields.missed ? `It cannot meet its quotas, and says why. As near as it can come, ${worth}` : `Under its quotas ${worth}`,
    margins ? `One more unit would change that by: ${margins}.` : 'One more unit of anything would not change that.',
  ];
}

/** @param {Fields} fields @param {Wording} view @param {Step} step */
function describeTerm(fields, view, { message: { sum, type }, tied }) {
  const lines = [`It sends its figures under masks. By themselves they are noise: ${noise((fields.uses ?? fields.totals)[0])}`];
  if (!sum) return lines;
  const { cost = 0, use } = sum.proposals?.[0] ?? sum;
  const worth = tied && type === 'term' ? '' : ` are worth ${figure(view.sign * cost, 6)}, and`;
  return [
    ...lines,
    sum.second_costs
      ? 'All terms have come, and the masks cancel. The sum is the second objective of the mixed plans.'
      : `All terms have come, and the masks cancel. Together the plans${worth} use ${amounts(use, view) || 'nothing'}.`,
  ];
}

/** @param {Fields} fields @param {Wording} view */
const describeGoals = ({ goals, keeps }, view) =>
  keeps
    ? `It is to keep its planned use of ${listed(entriesOf(keeps).map(([name]) => name))}. Only it knows the numbers.`
    : goals && `Its goals: ${amounts(goals, view)}.`;

// Each gives the lines for one type of message. `step` has the prices that the division now holds.
/** @type {Record<string, (fields: Fields, view: Wording, step: Step) => string[]>} */
const CAPTIONS = {
  invite: (f) => [`It is invited to a firm that ${f.maximise ? 'maximises' : 'minimises'}${f.sealed ? ', under seal' : ''}.`],
  join: (f) => [`It touches ${listed(f.resources ?? []) || 'no shared row'}.`],
  model: () => ['It discloses its whole model.'],
  prices: (f, view, step) => [
    describePrices(step.prices, view, step.tied ? 'tie-breaking prices' : 'prices'),
    f.costless && 'It is to leave its own costs aside, since the firm still seeks any plan at all.',
  ],
  proposals: (f, view, step) =>
    f.proposals
      ? f.proposals.slice(0, 3).map((proposal) => describeProposal(proposal, view, step.tied))
      : ['It has nothing better to offer.'],
  'tie-break': () => ['The prices are final. A second, secret objective will choose among its best plans.'],
  tied: (f) => [`Of its proposals, ${entriesOf(f.second_costs).length} tie at the final prices.`],
  turn: (f, view, step) => [
    `Its turn is number ${f.place}. ${describePrices(step.finalPrices, view)}`,
    f.roles && `It ${listed(entriesOf(f.roles).map(([name, role]) => `${DUTIES[ROLES[role]]} ${name}`))}.`,
    describeGoals(f, view),
    f.adds && 'It reads no remainder, so it solves at once, and adds its use to a sum that goes up a tree.',
    describeRemainder(f, view),
  ],
  remainder: (f, view) => [
    f.is_void
      ? 'A tie has made these turns void.'
      : (describeRemainder(f, view) ?? 'Nothing remains to pass on.'),
  ],
  ask: (f) => [
    f.stranded
      ? 'What remains leaves it no plan, so it asks for goals.'
      : `It still has a choice, and asks for goals on ${listed(entriesOf(f.rows).map(([name]) => name))}.`,
  ],
  goals: (f, view) => [describeGoals(f, view)],
  pairing: (f) => [
    `It gets the public keys of ${counted(entriesOf(f.owners).length, 'partner')}, with whom it will share its masks.`,
  ],
  term: describeTerm,
  'report-term': describeTerm,
  weights: (f) => [
    `It is to mix its proposals: ${listed(entriesOf(f.weights).map(([k, w]) => `${figure(w, 4)} of ${k}`))}.`,
  ],
  allocation: (f, view) => [
    f.weights
      ? 'It is to keep all its planned use. Only it knows the numbers.'
      : `It is to use ${amounts(f.use, view) || 'nothing'}.`,
  ],
  'final-prices': (f, view, step) => [describePrices(step.finalPrices, view), 'It chooses by these alone.'],
  report: (f, view) => [
    { 1: 'It cannot choose alone, because of a tie.', 4: 'It has no plan.' }[f.ending] ??
      `Its plan is worth ${figure(view.sign * (f.cost ?? 0), 6)}, and uses ${amounts(f.use, view) || 'nothing'}.`,
  ],
  period: (f, view) => [
    f.idle
      ? 'A period begins. It waits for a new plan.'
      : 'A period begins. It acts on its standing instructions.',
    describeRemainder(f, view),
  ],
  repair: (f, view) => {
    const musts = [
      ...entriesOf(f.least).filter(([, change]) => change > 0),
      ...entriesOf(f.most).filter(([, change]) => change < 0),
    ];
    return [`The plans miss a limit. As far as it can, it is to change its use by: ${amounts(Object.fromEntries(musts), view)}.`];
  },
  quotas: (f, view) => [
    f.first
      ? `Its trial quotas are: ${amounts(f.quotas, view) || 'all zero'}.`
      : `These of its quotas are new: ${amounts(f.quotas, view)}.`,
    'It is to say what they are worth to it.',
  ],
  valuation: describeValuation,
  survey: () => ["It is to say how much work one of Newton's steps would take."],
  size: (f) => [`A step would make it send ${counted(f.slopes ?? 0, 'slope')}.`],
  move: (f, view) => [
    f.prices ? `The prices move by: ${amounts(f.prices, view, view.sign)}.` : 'It is told how far to step.',
  ],
  response: (f) => [
    f.slopes
      ? 'It sends its demand, and the slopes: how that would answer a change of each price.'
      : 'It says how far it could step.',
  ],
  cross: () => ['It is to choose a basis where it stands, and say how it could move from there.'],
  edges: (f, view, step) => [
    f.edges && 'It sends edges: the exact cost, use and range of a change in one activity, while others follow.',
    f.limits && 'It sends limits: how far its edges can go together before a private bound is met.',
    f.plan ? describeProposal(f.plan[0], view, step.tied) : !f.edges && !f.limits && 'It has nothing to add.',
  ],
  levels: (f, view, step) => [
    'It is told how far to follow each edge. It is to add edges that pay, and limits that are broken.',
    describePrices(step.prices, view, step.tied ? 'tie-breaking prices' : 'prices'),
  ],
  gauge: () => ['ADMM is to begin. It is to say roughly how large its numbers are.'],
  adjust: (f, view) => [
    f.steps ? `The prices step by: ${amounts(f.steps, view, view.sign)}.` : 'The prices stay.',
    'It is to choose its use, and pays for straying from its last share.',
  ],
  usage: () => ['It says how its use has changed.'],
  softness: () => ['It says how its use has changed, and how readily it would change it further.'],
  summand: (f, view, { message: { sum } }) => [
    `It sends its figures under masks. By themselves they are noise: ${noise(f.amounts[0])}`,
    sum && 'All have come, and the masks cancel. The central unit reads the total alone.',
  ],
  propose: () => ['It is to propose the plan at which it has arrived.'],
  explore: () => ['It is to say where it is indifferent.'],
  directions: (f) => [`Its use can move at no loss in ${counted(f.directions?.length ?? 0, 'direction')}.`],
  stop: (f) => [`The run has ended: ${STATUS_WORDS[f.status ?? 0]}.`],
};

/** @param {Step} step @param {Wording} view */
export const captionOf = (step, view) =>
  (
    CAPTIONS[step.message.type]?.(step.message.fields, view, step) ?? [
      `It tells ${view.meanings[step.message.type]}.`,
    ]
  ).filter(Boolean);
