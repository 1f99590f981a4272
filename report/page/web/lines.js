// Line charts, by round or by period.

import {
  BLUE, chart, clamp, figure, html, label, largest, least, legend, LETTER, ORANGE, rule, sequence, shorten, SOFT, svg,
  TEAL, tip,
} from './dom.js';

export const SERIES_COLOURS = [BLUE, ORANGE, TEAL, '#8e5bb5', '#b3361c', '#7a8b99', '#b89b00', '#d16ba5'];

/** @param {number} low @param {number} high @param {number} count */
export function niceTicks(low, high, count) {
  const rough = (high - low) / count,
    power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough),
    first = Math.ceil(low / step);
  return sequence(Math.floor(high / step) - first + 1, (i) => (first + i) * step);
}

/**
 * Pairs of a place and a text, as many as have room. A time leaves out its year and its seconds.
 * @param {string[]} steps @param {number} width @returns {[number, string][]}
 */
export function stepTicks(steps, width) {
  const text = (step) => step.replace(/^\d{4}[-_](\d\d)[-_](\d\d)[ _T](\d\d)[:_](\d\d).*/, '$1-$2 $3:$4');
  const room = width / (30 + LETTER * largest(steps.map((step) => text(step).length)));
  const places = niceTicks(0, steps.length - 1, Math.max(2, room)).filter(Number.isInteger);
  return places.map((at) => [at, text(steps[at])]);
}

/**
 * With a margin. The first values can be wild, so the first `skipped` may leave the picture.
 * @param {Series[]} series @param {number} [skipped]
 */
export function rangeOf(series, skipped = 0) {
  const values = series
    .flatMap((line) => line.values.slice(skipped))
    .filter((value) => typeof value === 'number');
  const [low, high] = values.length > 0 ? [least(values), largest(values)] : [0, 0];
  const margin = 0.08 * (high - low > 1e-9 * Math.abs(high) ? high - low : Math.abs(high) || 1);
  return [low - margin, high + margin];
}

/**
 * A clear sheet over a chart, whose tooltip tells the values under the pointer. `describe` gets the
 * pointer's place as shares of the width and the height, from 0 to just under 1.
 * @param {number} x @param {number} y @param {number} width @param {number} height
 * @param {(across: number, down: number) => string} describe
 */
export function pointerValues(x, y, width, height, describe) {
  const text = tip('');
  const pointermove = (/** @type {PointerEvent} */ event) => {
    const area = sheet.getBoundingClientRect(),
      share = (part, whole) => clamp(part / whole, 0, 1 - 1e-9);
    text.textContent = describe(share(event.clientX - area.left, area.width), share(event.clientY - area.top, area.height));
  };
  const sheet = svg('rect', { class: 'sheet', x, y, width, height, 'fill-opacity': 0, pointermove }, text);
  return sheet;
}

/**
 * A series is {name, colour, values, rings}: values[i] belongs to i + 1, and a ring marks it.
 * @param {Plot} plot @param {number} width
 */
function drawLines({ series, unit, range = rangeOf(series), ticks, tickText, note, steps }, width) {
  const [low, high] = range,
    count = largest(series.map((line) => line.values.length)),
    levels = ticks ?? niceTicks(low, high, 5),
    text = tickText ?? ((value) => figure(value, 10));
  const key = legend(
    series.map(({ colour, name }) => [colour, shorten(name, 260)]),
    width,
  );
  const [left, right] = [12 + LETTER * largest(levels.map((level) => text(level).length)), width - 14],
    [top, bottom] = [key.height, key.height + 200];
  const x = (at) => left + 10 + ((right - left - 10) * (at - 1)) / Math.max(1, count - 1);
  const y = (value) => bottom - ((bottom - top) * (value - low)) / (high - low);
  const curve = ({ name, colour, values, rings = [] }) => {
    const points = values
      .map((value, i) => ({ at: i + 1, value }))
      .filter(({ value }) => typeof value === 'number' && value >= low && value <= high);
    const dot = ({ at, value }) =>
      svg(
        'circle',
        rings[at - 1]
          ? {
              class: 'ring',
              cx: x(at),
              cy: y(value),
              r: 4,
              fill: '#fff',
              stroke: colour,
              'stroke-width': 1.5,
            }
          : { cx: x(at), cy: y(value), r: 2.5, fill: colour },
        tip(`${name}, ${unit} ${steps?.[at - 1] ?? at}: ${text(value)}`),
      );
    const path = points.map(({ at, value }) => `${x(at).toFixed(1)},${y(value).toFixed(1)}`).join(' ');
    return [
      svg('polyline', {
        points: path,
        fill: 'none',
        stroke: colour,
        'stroke-width': count > 200 ? 1 : 2,
        'pointer-events': 'none',
      }),
      points.filter(({ at }) => count <= 60 || rings[at - 1]).map(dot),
    ];
  };
  const centred = { 'text-anchor': 'middle', fill: SOFT };
  const nodes = [
    key.nodes,
    levels.map((level) => [
      rule(left, y(level), right, y(level)),
      label(left - 6, y(level), text(level), { 'text-anchor': 'end', fill: SOFT }),
    ]),
    steps
      ? stepTicks(steps, right - left).map(([at, step]) => label(x(at + 1), bottom + 12, step, centred))
      : niceTicks(1, Math.max(2, count), width / 70)
          .filter((at) => Number.isInteger(at) && at <= count)
          .map((at) => label(x(at), bottom + 12, String(at), centred)),
    label((left + right) / 2, bottom + 30, note ? `${unit} (${note})` : unit, centred),
    pointerValues(left + 10, top, right - left - 10, bottom - top, (across) => {
      const at = Math.round(across * (count - 1)),
        known = series.filter(({ values }) => typeof values[at] === 'number');
      const heading = steps?.[at] ?? `${unit} ${at + 1}`;
      return [heading, ...known.map(({ name, values }) => `${name}: ${text(values[at])}`)].join('\n');
    }),
    series.map(curve).reverse(),
  ];
  return { nodes, height: bottom + 40 };
}

/** @param {string} title @param {string} name @param {Plot} plot */
export const titledChart = (title, name, plot) =>
  html(
    'div',
    {},
    html('h3', {}, title),
    chart(name, title, (width) => drawLines(plot, width)),
  );
