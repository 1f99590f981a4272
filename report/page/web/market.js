// The market for one resource: supply and demand against its charge, with all other prices held.

import { listed } from './captions.js';
import { answerAt, indifferentAt, isSameCharge, limitOf, stepsOf, totalsAt, windowOf } from './demand.js';
import {
  BLUE, chart, chooser, figure, html, INK, label, largest, legend, LETTER, ORANGE, RED, redrawCharts, rule, section,
  shorten, SOFT, svg, table, TEAL, tip,
} from './dom.js';
import { niceTicks } from './lines.js';
import { choice } from './state.js';

/** @param {number} amount */
const quantity = (amount) => (Number.isFinite(amount) ? figure(amount, 5) : 'any amount');

/** @param {number} low @param {number} high */
const between = (low, high) => (low === high ? quantity(low) : `${quantity(low)} to ${quantity(high)}`);

/**
 * The stretches of charges over which nobody changes their answer.
 * @param {Trader[]} traders
 */
function stretchesOf(traders) {
  const [low, high] = windowOf(traders);
  const inside = traders.flatMap(({ curve }) => stepsOf(curve)).filter((step) => step > low && step < high);
  const ends = [low, ...inside.sort((a, b) => a - b), high].filter((end, k, all) => !isSameCharge(end, all[k - 1] ?? null));
  return ends.slice(1).map((to, k) => ({ from: ends[k], to, middle: (ends[k] + to) / 2 }));
}

/** @param {Trader[]} traders @param {Frame} frame */
function drawShares(traders, { x, y }) {
  return stretchesOf(traders).map(({ from, to, middle }) => {
    const taken = { demand: Math.max(0, -(limitOf(traders) ?? 0)), supply: Math.max(0, limitOf(traders) ?? 0) };
    return traders.map(({ name, colour, curve }) => {
      const use = answerAt(curve, middle).most;
      const side = use > 0 ? 'demand' : 'supply';
      const start = taken[side];
      taken[side] += Math.abs(use);
      const frame = { x: x(start), y: y(to), width: x(taken[side]) - x(start), height: y(from) - y(to) };
      const text = tip(`${name} ${use > 0 ? 'asks for' : 'offers'} ${quantity(Math.abs(use))}`);
      return svg('rect', { ...frame, fill: colour, opacity: use > 0 ? 0.3 : 0.12 }, text);
    });
  });
}

/** @param {Trader[]} traders @param {Frame} frame @param {'demand' | 'supply'} side */
function drawSide(traders, { x, y }, side) {
  const stretches = stretchesOf(traders);
  const amounts = stretches.map(({ middle }) => totalsAt(traders, middle)[side][0]);
  if (amounts.every((amount) => amount === 0)) return null;
  const points = stretches.map(({ from, to }, k) => `${x(amounts[k])},${y(from)} ${x(amounts[k])},${y(to)}`);
  const dashes = side === 'supply' ? { 'stroke-dasharray': '7 4' } : {};
  const k = side === 'supply' ? stretches.length - 1 : 0;
  const height = side === 'supply' ? y(stretches[k].to) + 12 : y(stretches[k].from) - 12;
  const inward = x(amounts[k]) > (x(0) + x(Infinity)) / 2;
  return [
    svg('polyline', { class: side, points: points.join(' '), fill: 'none', stroke: INK, 'stroke-width': 2, ...dashes }),
    label(x(amounts[k]) + (inward ? -6 : 6), height, side, { 'font-weight': 600, 'text-anchor': inward ? 'end' : 'start' }),
  ];
}

/** @param {Trader[]} traders @param {Frame} frame */
function drawFlatStep(traders, { x, y }) {
  const { charge } = traders[0].curve;
  const line = { class: 'flat', y1: y(charge), y2: y(charge), stroke: RED, 'stroke-width': 6, 'stroke-linecap': 'round' };
  return Object.values(totalsAt(traders, charge)).map(
    ([low, high]) => low < high && svg('line', { ...line, x1: x(low), x2: x(high) }),
  );
}

/** @param {Trader[]} traders @param {number} charge @param {number} width */
function drawMarket(traders, charge, width) {
  const [low, high] = windowOf(traders);
  const charges = [traders[0].curve.charge, ...stretchesOf(traders).map(({ middle }) => middle)];
  const amounts = charges.flatMap((at) => Object.values(totalsAt(traders, at)).flat());
  const most = 1.1 * (largest([0, ...amounts.filter(Number.isFinite)]) || 1);
  const names = traders.filter(({ curve }) => curve.uses.some(Boolean) || stepsOf(curve).length > 0);
  const key = legend([...names.map(({ colour, name }) => [colour, shorten(name, 200)]), [RED, 'the flat step']], width);
  const levels = niceTicks(low, high, 5);
  const left = 16 + LETTER * largest(levels.map((level) => figure(level).length));
  const [right, top, bottom] = [width - 14, key.height + 22, key.height + 282];
  /** @type {Frame} */
  const frame = {
    x: (amount) => left + ((right - left) * Math.min(amount, most)) / most,
    y: (at) => bottom - ((bottom - top) * (at - low)) / (high - low),
  };
  const centred = { 'text-anchor': 'middle', fill: SOFT };
  const nodes = [
    key.nodes,
    label(0, top - 16, 'charge', { fill: SOFT }),
    levels.map((level) => [
      rule(left, frame.y(level), right, frame.y(level)),
      label(left - 8, frame.y(level), figure(level), { 'text-anchor': 'end', fill: SOFT }),
    ]),
    niceTicks(0, most, width / 90).map((amount) => label(frame.x(amount), bottom + 14, figure(amount), centred)),
    label((left + right) / 2, bottom + 32, `quantity of ${shorten(traders[0].curve.resource, 200)}`, centred),
    drawShares(traders, frame),
    drawSide(traders, frame, 'supply'),
    drawSide(traders, frame, 'demand'),
    drawFlatStep(traders, frame),
    rule(left, frame.y(charge), right, frame.y(charge), INK),
  ];
  return { nodes, height: bottom + 42 };
}

/** @param {Trader[]} traders @param {number} charge */
function answersTable(traders, charge) {
  const wish = (/** @type {Curve} */ curve) => {
    const { least: low, most: high } = answerAt(curve, charge);
    if (low >= 0) return high === 0 ? 'nothing' : `asks for ${between(low, high)}`;
    return high <= 0 ? `offers ${between(-high, -low)}` : `offers ${quantity(-low)}, or asks for ${quantity(high)}`;
  };
  const active = traders.filter(({ name, curve }) => name !== 'central' || stepsOf(curve).length > 0);
  const rows = active.map(({ name, curve }) => [name, wish(curve), figure(curve.planned, 5)]);
  const limit = limitOf(traders);
  return table(['party', 'at this charge', 'use in the plan#'], limit ? [...rows, ['the limit', figure(limit), '']] : rows);
}

/** @param {Trader[]} traders @param {number} charge */
function describeExcess(traders, charge) {
  const { demand, supply } = totalsAt(traders, charge);
  const [low, high] = [demand[0] - supply[1], demand[1] - supply[0]];
  const speck = 1e-9 * largest([0, ...demand, ...supply].filter(Number.isFinite));
  if (low > speck) return `Demand exceeds supply by ${between(low, high)}.`;
  if (high < -speck) return `Supply exceeds demand by ${between(-high, -low)}.`;
  if (low === high) return 'Supply meets demand.';
  const [lacking, left] = [high, -low].map((amount) => quantity(Math.max(amount, 0)));
  return `Supply can meet demand, but need not: up to ${lacking} may be lacking, or ${left} left over.`;
}

/** @param {Trader[]} traders */
function describeStep(traders) {
  const { charge } = traders[0].curve;
  const names = indifferentAt(traders, charge).map(({ name }) => name);
  if (names.length === 0) return `At the plan's charge of ${figure(charge)}, nobody here is indifferent.`;
  return (
    `At the plan's charge of ${figure(charge)}, ${listed(names)} ${names.length > 1 ? 'are' : 'is'} indifferent: ` +
    'every quantity on the flat step does equally well, so the charge alone cannot say which to choose.'
  );
}

/** @param {Trader[]} traders @param {boolean} whole whether these are all who trade the resource */
function marketPanel(traders, whole) {
  const planned = traders[0].curve.charge;
  const [low, high] = windowOf(traders);
  // The slider counts from the plan's charge, so that it can land on the flat step exactly.
  const pitch = 10 ** Math.floor(Math.log10((high - low) / 60));
  const charge = () => planned + pitch * Number(slider.value);
  const picture = chart('market-chart', 'supply and demand against the charge', (width) =>
    drawMarket(traders, charge(), width),
  );
  const [shown, answers] = [html('output', { id: 'charge-shown' }), html('div', { id: 'answers' })];
  const excess = html('p', { id: 'excess', 'aria-live': 'polite' });
  const update = () => {
    shown.textContent = figure(charge(), 6);
    answers.replaceChildren(answersTable(traders, charge()));
    excess.textContent = whole ? describeExcess(traders, charge()) : '';
    if (picture.isConnected) picture.redraw();
  };
  const ends = { min: Math.ceil((low - planned) / pitch), max: Math.floor((high - planned) / pitch) };
  const slider = html('input', { id: 'charge', type: 'range', ...ends, value: 0, 'aria-label': 'charge', input: update });
  const reset = () => {
    slider.value = '0';
    update();
  };
  update();
  const controls = [shown, slider, html('button', { id: 'reset-charge', click: reset }, 'Reset')];
  const side = [html('h3', {}, 'Try a charge'), html('div', { class: 'controls' }, controls), answers, excess];
  return [
    html('p', { id: 'indifferent' }, describeStep(traders)),
    html('div', { class: 'pair' }, picture, html('div', {}, side)),
  ];
}

/** @param {Record<string, Market>} markets @param {string[]} parties */
function tradersByResource(markets, parties) {
  /** @type {Map<string, Trader[]>} */
  const traders = new Map();
  parties.forEach((name, k) => {
    const colour = name === 'central' ? SOFT : TRADER_COLOURS[(k + TRADER_COLOURS.length - 1) % TRADER_COLOURS.length];
    for (const curve of markets[name].curves) {
      const key = curve.resource.toLowerCase(); // a division may spell a resource in another case
      traders.set(key, [...(traders.get(key) ?? []), { name, colour, curve }]);
    }
  });
  return traders;
}

const TRADER_COLOURS = [BLUE, ORANGE, TEAL, '#8e5bb5', '#b89b00', '#d16ba5', '#4a9bd4', '#6b8e23'];

/** @param {View} view @param {Party | undefined} party */
export function marketSection({ run, markets = {} }, party) {
  if (run && (run.objective === null || run.resources.length === 0)) return null;
  const parties = party ? [party.name] : ['central', ...run.divisions.map(({ name }) => name)];
  if (!parties.every((name) => markets[name]?.curves))
    return section(
      'market',
      'The markets',
      'There are no curves here. They are traced for a firm of up to 12 divisions and 24 resources, with up to ' +
        '600 variables and rows in a division; so this firm is too large, or the curves are with their owners.',
    );
  const traders = tradersByResource(markets, parties);
  const keys = [...traders.keys()];
  if (keys.length === 0) return null;
  const hasStep = (/** @type {string} */ key) => {
    const { charge } = traders.get(key)[0].curve;
    return charge !== 0 && indifferentAt(traders.get(key), charge).length > 0;
  };
  if (!traders.has(choice.market)) choice.market = keys.find(hasStep) ?? keys[0];
  const panel = html('div', {}, marketPanel(traders.get(choice.market), !party));
  const change = (/** @type {number} */ chosen) => {
    choice.market = keys[chosen];
    panel.replaceChildren(...marketPanel(traders.get(choice.market), !party));
    redrawCharts();
  };
  const names = keys.map((key) => traders.get(key)[0].curve.resource);
  return section(
    'market',
    ['The market for ', chooser('resource', 'resource', names, keys.indexOf(choice.market), change)],
    party
      ? 'What this party would ask for or offer at each charge, with the other prices held.'
      : 'What each party would ask for or offer at each charge, with the other prices held. Each traced its own ' +
          'curve after the run. The central unit never saw them.',
    panel,
  );
}
