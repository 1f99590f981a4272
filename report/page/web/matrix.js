// A square of amounts from each party to each other. Divisions are put in groups if they are many.

import { box, grouped, INK, label, largest, LETTER, sequence, shorten, SOFT, svg, tip } from './dom.js';

/** @param {number} depth from 0 to 1 */
export const shade = (depth) => `hsl(212, 68%, ${92 - 56 * depth ** 2}%)`;

/**
 * In at most four characters, as in 950, 1.2k or 31M.
 * @param {number} amount
 */
export function compact(amount) {
  const rounded = Number(amount.toPrecision(amount >= 100 && amount < 999.5 ? 3 : 2));
  const power = Math.max(0, Math.floor(Math.log10(rounded) / 3));
  if (power > 4 || rounded < 0.1) return rounded.toExponential(0).replace('+', '');
  return `${Number((rounded / 1000 ** power).toPrecision(3))}${['', 'k', 'M', 'G', 'T'][power]}`;
}

/** @param {number} most @param {number} top @param {string} unit */
function drawScale(most, top, unit) {
  const nodes = [
    sequence(20, (k) => box(8 * k, top, 8, 10, shade(k / 19))),
    label(0, top + 20, '0', { fill: SOFT }),
    label(140, top + 20, `${grouped(Number(most.toPrecision(7)))} ${unit}`, { fill: SOFT }),
  ];
  return svg('g', { class: 'scale' }, nodes);
}

/**
 * Each group holds `size` divisions, and the central unit is a group of its own. The shades go by
 * the logarithm, over at most six powers of ten.
 * @param {{ size: number, groups: number, amounts: number[], unit: string }} square
 * @param {string[]} parties @param {number} width
 */
export function drawMatrix({ size, groups, amounts, unit }, parties, width) {
  const most = largest([0, ...amounts]),
    floor = most / Math.min(1e6, Math.max(most, 1e3));
  const names = sequence(groups, (g) =>
    g === 0 || size === 1 ? parties[g] : `${(g - 1) * size + 1}–${Math.min(g * size, parties.length - 1)}`,
  );
  const edge = 24 + Math.min(90, LETTER * largest(names.map((name) => name.length)));
  const cell = Math.min(52, Math.floor((width - edge) / groups)),
    middle = (g) => edge + (g + 0.5) * cell - 1;
  const square = (amount, c) => {
    const [from, to] = [Math.floor(c / groups), c % groups],
      depth = Math.log(1 + amount / floor) / Math.log(1 + most / floor);
    const told = tip(`${names[from]} to ${names[to]}: ${grouped(Number(amount.toPrecision(10)))} ${unit}`);
    const inside = { class: 'amount', 'text-anchor': 'middle', fill: depth > 0.8 ? '#fff' : INK, 'pointer-events': 'none' };
    return [
      box(edge + to * cell, edge + from * cell, cell - 2, cell - 2, amount > 0 ? shade(depth) : '#f4f6f9', told),
      amount > 0 && cell >= 38 && label(middle(to), middle(from), compact(amount), inside),
    ];
  };
  const nodes = [
    amounts.map(square),
    label(edge, 7, 'to', { fill: SOFT }),
    label(0, edge - 8, 'from', { fill: SOFT }),
    names.map((name, g) => [
      label(edge - 6, middle(g), shorten(name, 90), { 'text-anchor': 'end' }),
      label(middle(g), edge - 6, shorten(name, 90), { transform: `rotate(-90 ${middle(g)} ${edge - 6})` }),
    ]),
    drawScale(most, edge + groups * cell + 10, unit),
  ];
  return { nodes, height: edge + groups * cell + 42 };
}
