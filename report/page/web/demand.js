// The arithmetic of one resource's market. A use is positive, and a supply negative.

import { clamp, least } from './dom.js';

/** @param {number} a @param {number | null} b */
export const isSameCharge = (a, b) => b !== null && Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b), 1e-3);

/**
 * The least and the most that a party would use at a charge. They differ where it is indifferent.
 * @param {Curve} curve @param {number} charge
 */
export function answerAt(curve, charge) {
  const passed = curve.breaks.filter((step) => step < charge && !isSameCharge(charge, step)).length;
  const reached = curve.breaks.filter((step) => step < charge || isSameCharge(charge, step)).length;
  const answer = { least: curve.uses[reached], most: curve.uses[passed] };
  // Beyond its two limits a party gains on every unit, however many.
  if (isSameCharge(charge, curve.least_charge)) answer.most = Infinity;
  else if (curve.least_charge !== null && charge < curve.least_charge) return { least: Infinity, most: Infinity };
  if (isSameCharge(charge, curve.most_charge)) answer.least = -Infinity;
  else if (curve.most_charge !== null && charge > curve.most_charge) return { least: -Infinity, most: -Infinity };
  return answer;
}

/** @param {Curve} curve */
export const stepsOf = (curve) => [curve.least_charge, ...curve.breaks, curve.most_charge].filter((step) => step !== null);

/**
 * The firm's limit that the charge pushes against, if the central unit's curve is among them.
 * @param {Trader[]} traders
 */
export function limitOf(traders) {
  const own = traders.find(({ name }) => name === 'central')?.curve;
  if (!own) return null;
  return own.charge < 0 ? own.lower : (own.upper ?? own.lower);
}

/**
 * The charges to show: from zero to twice the plan's, and as far as the next step beyond it.
 * @param {Trader[]} traders
 */
export function windowOf(traders) {
  const { charge } = traders[0].curve;
  const sign = charge < 0 ? -1 : 1;
  const beyond = traders
    .flatMap(({ curve }) => stepsOf(curve))
    .map((step) => sign * step)
    .filter((step) => step > sign * charge && !isSameCharge(sign * charge, step));
  const next = beyond.length > 0 ? 1.2 * least(beyond) : 0;
  const far = charge === 0 ? next || 1 : clamp(next, 2 * sign * charge, 4 * sign * charge);
  return sign > 0 ? [0, far] : [-far, 0];
}

/**
 * Demand and supply at a charge, each as its least and its most. A limit counts on the side that it serves.
 * @param {Trader[]} traders @param {number} charge
 */
export function totalsAt(traders, charge) {
  const limit = limitOf(traders) ?? 0;
  const answers = [...traders.map(({ curve }) => answerAt(curve, charge)), { least: -limit, most: -limit }];
  const positive = (/** @type {number[]} */ uses) => uses.reduce((sum, use) => sum + Math.max(use, 0), 0);
  return {
    demand: [positive(answers.map((a) => a.least)), positive(answers.map((a) => a.most))],
    supply: [positive(answers.map((a) => -a.most)), positive(answers.map((a) => -a.least))],
  };
}

/** @param {Trader[]} traders @param {number} charge */
export const indifferentAt = (traders, charge) =>
  traders.filter(({ curve }) => answerAt(curve, charge).least < answerAt(curve, charge).most);
