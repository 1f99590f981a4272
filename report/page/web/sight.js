// One step of the replay, as the observer or one party sees it. A scene is {from, to, title, lines,
// stock, seen, name, knows}: name(party) is what the viewer calls a party, and knows(party) whether
// it has any sight of it.

import { captionOf, entriesOf, noise } from './captions.js';
import { counted, figure } from './dom.js';
import { isTerm, termsSoFar } from './seal.js';
import { data } from './state.js';
import { EVERY, MOST_STOCKS } from './steps.js';

const MASK_BITS = 192;
const FRACTION_BITS = 96;

/** @param {string} masked @param {string} mask */
const unmask = (masked, mask) =>
  Number(BigInt.asIntN(MASK_BITS, BigInt(`0x${masked}`) - BigInt(`0x${mask}`))) / 2 ** FRACTION_BITS;

/**
 * A division is never told another's name.
 * @param {Party} party
 */
export const namerFor = (party) => (name) =>
  !party || party.number === 0 || name === party.name || name === 'central' ? name : 'another division';

/**
 * What a division has been told of the remainders in its latest turn. A masked one is noise, unless
 * its role lets it take the mask off.
 * @param {Step[]} steps @param {number} at @param {string} name
 */
function ownStock(steps, at, name) {
  let rows = new Map(),
    start = /** @type {Fields} */ ({}),
    masks = {},
    shift = 0;
  const take = (/** @type {Fields} */ { remainder, masked }) => {
    // In the tree, the sums of two branches add up.
    for (const [row, amount] of entriesOf(remainder)) {
      const value = amount + (rows.get(row)?.value ?? 0);
      rows.set(row, { value, peak: Math.abs(value) });
    }
    for (const [row, hex] of entriesOf(masked)) {
      const value = Object.hasOwn(masks, row) ? unmask(hex, masks[row]) * 2 ** shift : null;
      rows.set(row, value === null ? { noise: noise(hex) } : { value, peak: Math.abs(value) });
    }
  };
  for (const { message } of steps.slice(0, at + 1)) {
    if (message?.to !== name) continue;
    if (message.type === 'turn' || message.fields.afresh) start = message.fields;
    if (message.type === 'turn') shift = message.fields.shift ?? 0;
    if (message.type === 'replan') start = {};
    if (['turn', 'period', 'replan'].includes(message.type)) {
      [rows, masks] = [new Map(), start.unmasks ?? {}];
      take(start);
    }
    if (message.type === 'remainder') take(message.heard ?? message.fields);
  }
  return [...rows].slice(0, MOST_STOCKS).map(([row, level]) => ({ name: unnamedRow(row), ...level }));
}

/** @param {string} key */
const unnamedRow = (key) => (/^#\d+$/.test(key) ? `row ${key.slice(1)}` : key);

/** @param {Script} script @param {number} at @param {View} view @param {Party} party */
export function sceneOf(script, at, view, party) {
  const step = script.steps[at],
    { from, to, message } = step,
    name = namerFor(party),
    isDivision = party?.number > 0;
  const seen = !party || [from, to].some((end) => end === party.name || end === EVERY);
  const row = (key) =>
    (!party && /^#\d+$/.test(key) && view.run.resources[key.slice(1) - 1]?.name) || unnamedRow(key);
  const scene = {
    from,
    to,
    seen,
    name,
    knows: (other) => !isDivision || other === party.name || other === 'central',
    stockTitle: isDivision ? 'The remainders that reached it' : 'What remains',
    stock: isDivision ? ownStock(script.steps, at, party.name) : party ? [] : step.stock(),
  };
  if (!seen) return { ...scene, title: 'Nothing reaches it', lines: ['This passes between other parties.'] };
  if (!message && isDivision && from !== party.name)
    return {
      ...scene,
      title: to === party.name ? 'A remainder arrives' : step.title,
      lines: ['It sees only its own part of this.'],
    };
  if (!message) return { ...scene, title: step.title, lines: step.lines };
  const fields = (party?.name === to && message.heard) || message.fields;
  const sign = (party?.knows.sense ?? view.run.sense) === 'max' ? -1 : 1;
  if (isTerm(message) && !isDivision) Object.assign(scene, termsSoFar(script.steps, at, sign, MOST_STOCKS + 4));
  const sum = isDivision ? undefined : message.sum;
  const lines = captionOf({ ...step, message: { ...message, fields, sum } }, { sign, row, meanings: data.meanings });
  if (step.endsTurns && !isDivision && typeof view.run?.objective === 'number')
    lines.push(`All have reported. The firm's total is ${figure(view.run.objective, 10)}.`);
  return {
    ...scene,
    title: `${name(from)} → ${name(to)}: ${message.type} (${counted(message.bytes, 'byte')})`,
    lines,
  };
}
