// The replay: the parties, the message in flight and what remains of the resources.

import {
  BLUE, box, chart, chooser, clamp, cleaned, counted, figure, GREY, grouped, html, INK, label, largest, LETTER, LINE,
  ORANGE, PALE, rule, section, sequence, shorten, SOFT, svg, TEAL, tip,
} from './dom.js';
import { sceneOf } from './sight.js';
import { choice } from './state.js';
import { EVERY, replayScript } from './steps.js';

/**
 * @param {number} x1 @param {number} y1 @param {number} x2 @param {number} y2 @param {number} bend
 * @param {string} colour
 */
function arrow(x1, y1, x2, y2, bend, colour) {
  const [cx, cy] = [(x1 + x2) / 2, (y1 + y2) / 2 + bend],
    angle = (Math.atan2(y2 - cy, x2 - cx) * 180) / Math.PI;
  return [
    svg('path', {
      d: `M${x1} ${y1}Q${cx} ${cy} ${x2} ${y2}`,
      fill: 'none',
      stroke: colour,
      'stroke-width': 2.5,
    }),
    svg('path', { d: 'M2 0l-12 -6v12z', fill: colour, transform: `translate(${x2} ${y2}) rotate(${angle})` }),
  ];
}

/**
 * @param {string} name @param {number} x @param {number} y @param {number} width @param {boolean} active
 * @param {boolean} known
 */
function partyBox(name, x, y, width, active, known) {
  const outline = known ? { stroke: active ? BLUE : '#aab4c0' } : { stroke: GREY, 'stroke-dasharray': '4 3' };
  return svg(
    'g',
    { class: known ? 'party' : 'party unknown' },
    svg('rect', {
      x: x - width / 2,
      y,
      width,
      height: 32,
      rx: 6,
      fill: active && known ? BLUE : '#f4f6f9',
      ...outline,
    }),
    label(x, y + 16, known ? [shorten(name, width - 2), tip(name)] : '?', {
      'text-anchor': 'middle',
      fill: known ? (active ? '#fff' : INK) : SOFT,
    }),
  );
}

/**
 * The divisions that fit: those near the ones in the step, and always those themselves.
 * @param {any[]} divisions @param {Scene} step @param {number} room
 */
function divisionsOnStage(divisions, step, room) {
  const involved = [step.from, step.to].map((name) => divisions.indexOf(name)).filter((k) => k >= 0);
  const first = clamp(
    (involved[0] ?? 0) - Math.floor((room - 1) / 2),
    0,
    Math.max(0, divisions.length - room),
  );
  const shown = sequence(Math.min(room, divisions.length), (i) => first + i);
  for (const k of involved.filter((each) => !shown.includes(each)))
    shown[k < first ? 0 : shown.length - 1] = k;
  return shown.map((k) => divisions[k]);
}

/**
 * A masked value, drawn as the bits that it is.
 * @param {string} hex @param {number} left @param {number} top @param {number} span
 */
function speckles(hex, left, top, span) {
  const bits = [...parseInt(hex, 16).toString(2).padStart(32, '0')].map(Number),
    pitch = span / bits.length;
  return bits.map((bit, k) => box(left + k * pitch, top + 7 * bit, pitch, 7, GREY));
}

/** @param {Stock[]} stock @param {string} title @param {number} top @param {number} width */
function drawStock(stock, title, top, width) {
  const left = Math.min(width / 3, 12 + LETTER * largest(stock.map(({ name }) => name.length))),
    span = width - left - 90;
  return [
    label(0, top, title, { 'font-weight': 600 }),
    stock.map(({ name, value, peak, noise }, i) => {
      const y = top + 22 + 20 * i;
      return svg(
        'g',
        noise ? { class: 'noise' } : { class: 'stock', 'data-value': value },
        label(left - 8, y, shorten(name, left - 8), { 'text-anchor': 'end' }),
        box(left, y - 7, span, 14, '#f4f6f9'),
        noise
          ? speckles(noise, left, y - 7, span)
          : box(left, y - 7, peak > 0 ? (span * Math.abs(value)) / peak : 0, 14, value < 0 ? PALE : TEAL),
        label(left + span + 8, y, noise ?? figure(cleaned(value, peak), 6), noise ? { fill: SOFT } : {}),
      );
    }),
  ];
}

/** @param {any[]} divisions @param {Scene} scene @param {number} width */
function drawStage(divisions, scene, width) {
  const shown = divisionsOnStage(divisions, scene, Math.max(4, Math.floor(width / 44)));
  const pitch = Math.min(170, width / shown.length),
    centre = width / 2,
    floor = 86,
    colour = scene.seen ? ORANGE : LINE;
  const x = (name) => centre + (shown.indexOf(name) - (shown.length - 1) / 2) * pitch;
  const ends = (party) => (party === EVERY ? shown.filter(scene.knows) : [party]),
    active = scene.seen ? [...ends(scene.from), ...ends(scene.to)] : [];
  const flight = (from, to) =>
    from === 'central'
      ? arrow(centre, 34, x(to), floor - 3, 0, colour)
      : to === 'central'
        ? arrow(x(from), floor, centre + (x(from) - centre) / 10, 37, 0, colour)
        : arrow(x(from), floor + 32, x(to), floor + 36, 40, colour);
  const { stock } = scene;
  const nodes = [
    shown.map((name) => rule(centre, 34, x(name), floor)),
    partyBox('central', centre, 2, 110, active.includes('central'), true),
    shown.map((name) => partyBox(name, x(name), floor, pitch - (pitch < 80 ? 3 : 8), active.includes(name), scene.knows(name))),
    ends(scene.from).map((from) => ends(scene.to).map((to) => flight(from, to))),
    shown.length < divisions.length &&
      label(width, 10, `${shown.length} of ${grouped(divisions.length)}`, {
        'text-anchor': 'end',
        fill: SOFT,
      }),
    stock.length > 0 && drawStock(stock, scene.stockTitle, floor + 72, width),
  ];
  return { nodes, height: floor + 60 + (stock.length > 0 ? 26 + 20 * stock.length : 0) };
}

/** @param {Step[]} steps @param {(at: number) => void} show */
function replayControls(steps, show) {
  const count = steps.length;
  let timer = null;
  const slider = html('input', {
    id: 'step',
    type: 'range',
    min: 0,
    max: count - 1,
    value: 0,
    'aria-label': 'step',
    input: () => go(Number(slider.value)),
  });
  const counter = html('output', { id: 'step-count' });
  const pause = () => {
    clearInterval(timer);
    timer = null;
    play.textContent = 'Play';
  };
  const go = (at) => {
    slider.value = String(clamp(at, 0, count - 1));
    counter.textContent = `${grouped(Number(slider.value) + 1)} of ${grouped(count)}`;
    if (at >= count - 1 || !slider.isConnected) pause();
    show(Number(slider.value));
  };
  const move = (by) => () => go(Number(slider.value) + by);
  // Each round, and each phase outside the rounds, has its own `when`.
  const starts = sequence(count).filter((at) => at === 0 || steps[at].when !== steps[at - 1].when);
  const nextRound = () => go(starts.find((at) => at > Number(slider.value)) ?? count - 1);
  const lastRound = () => go(largest([0, ...starts.filter((at) => at < Number(slider.value))]));
  const toggle = () => {
    if (timer) return pause();
    if (Number(slider.value) === count - 1) go(0);
    play.textContent = 'Pause';
    timer = setInterval(move(1), count > 200 ? 250 : 1100);
  };
  const play = html('button', { id: 'play', click: toggle }, 'Play');
  // One handler for the whole page, which the next replay replaces. Fields keep their own arrow keys.
  document.onkeydown = (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key],
      isField = /** @type {Element} */ (event.target).matches('input, select, .scroll');
    if (by && !isField && !event.altKey && slider.isConnected) move(by)();
  };
  const node = html(
    'div',
    { class: 'controls' },
    html('button', { id: 'back', click: move(-1) }, '← Back'),
    html('button', { id: 'next', click: move(1) }, 'Next →'),
    starts.length < count && [
      html('button', { id: 'back-round', click: lastRound }, '⇤ Round'),
      html('button', { id: 'next-round', click: nextRound }, 'Round ⇥'),
    ],
    play,
    slider,
    counter,
  );
  return { node, go };
}

/**
 * One viewer's side of the replay. viewer() is an entry of the audit, or undefined for the observer.
 * @param {string} id @param {Child} heading @param {Script} script @param {View} view @param {() => Party} viewer
 */
function replayPane(id, heading, script, view, viewer) {
  let scene = null;
  const caption = html('div', { id: `${id}caption`, class: 'caption', 'aria-live': 'polite' }),
    stage = chart(`${id}stage`, 'the parties and the message in flight', (width) =>
      drawStage(script.divisions, scene, width),
    );
  const node = html(
    'div',
    { id: `${id}pane`, class: 'pane' },
    heading && html('h3', {}, heading),
    caption,
    stage,
  );
  const show = () => {
    scene = sceneOf(script, choice.step, view, viewer());
    caption.classList.toggle('unseen', !scene.seen);
    caption.replaceChildren(
      html('p', {}, html('strong', {}, scene.title)),
      ...scene.lines.map((line) => html('p', {}, line)),
    );
    if (stage.isConnected) stage.redraw();
  };
  return Object.assign(node, { show });
}

/**
 * At first, the division that comes second: it is the first to hear a remainder.
 * @param {Script} script @param {View} view
 */
function paneBeside(script, view) {
  const { parties } = view.audit,
    names = parties.map((party) => party.name);
  choice.beside ??= Math.max(0, names.indexOf(script.divisions[1] ?? script.divisions[0]));
  const change = (chosen) => {
    choice.beside = chosen;
    pane.show();
  };
  const heading = ['As seen by', chooser('beside', 'party', names, choice.beside, change)];
  const pane = replayPane('party-', heading, script, view, () => parties[choice.beside]);
  return pane;
}

/** @param {View} view @param {Party} party */
export function replaySection(view, party) {
  const script = replayScript(view),
    { steps } = script,
    when = html('p', { id: 'when' }),
    paired = view.audit && !party;
  if (steps.length === 0) return null;
  const panes = [replayPane('', paired && 'The observer', script, view, () => party)];
  if (paired) panes.push(paneBeside(script, view));
  const { node, go } = replayControls(steps, (at) => {
    choice.step = at;
    when.textContent = steps[at].when;
    for (const pane of panes) pane.show();
  });
  const handover = steps.findIndex((each) =>
    each.message ? each.opensTurns : each.when === 'delegation' && view.run.order.length > 0,
  );
  if (handover > 0)
    node.insertBefore(
      html('button', { id: 'to-turns', click: () => go(handover) }, 'To the turns'),
      node.querySelector('input'),
    );
  go(choice.step);
  return section(
    'replay',
    'Replay',
    script.cut
      ? `The last ${counted(steps.length, 'message')}, one by one.`
      : script.whole
        ? 'Step by message or by round. What a party cannot see is grey. The arrow keys step too.'
        : 'A step for each round and each turn. A small run that was made with --trace is replayed message by message.',
    node,
    when,
    html('div', { class: 'pair' }, panes),
  );
}
