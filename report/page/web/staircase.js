// The shared rows against the divisions, in the chosen order.

import {
  BLUE, box, chart, clamp, counted, grouped, html, INK, label, largest, legend, LETTER, ORANGE, PALE, RED,
  section, sequence, shorten, svg, table, TEAL, tip,
} from './dom.js';
import { AT_MOST, forEachMark, GOAL, inOrder, PRICED, SETTLED } from './firm.js';

const MARKS = [
  { colour: PALE, meaning: 'priced: only pays the price', weight: 1 },
  { colour: BLUE, meaning: 'settled: takes what remains', weight: 3 },
  { colour: TEAL, meaning: 'at-most or at-least: limited by it', weight: 2 },
  { colour: TEAL, meaning: 'at-most or at-least: limited by it', weight: 2 },
  { colour: ORANGE, meaning: 'goal: is told a number', weight: 4 },
];

/**
 * Rows go by the turn that closes them, which makes the steps.
 * @param {Run} run @param {Division[]} divisions
 */
function staircaseRows(run, divisions) {
  const rows = run.resources.map((_, row) => ({ row, first: Infinity, last: Infinity, closed: Infinity }));
  divisions.forEach((division, k) =>
    forEachMark(division, (row, mark) => {
      rows[row].first = Math.min(rows[row].first, k);
      rows[row].last = k;
      if (mark !== PRICED && mark !== GOAL) rows[row].closed = Math.min(rows[row].closed, k);
    }),
  );
  const step = (row) => Math.min(row.closed, row.last, divisions.length);
  return rows.sort((a, b) => step(a) - step(b) || a.first - b.first || a.row - b.row).map(({ row }) => row);
}

/**
 * Where several marks fall in one cell, the weightiest shows.
 * @param {Division[]} divisions @param {number[]} rows @param {number} across @param {number} down
 */
function staircaseGrid(divisions, rows, across, down) {
  const grid = sequence(across, () => new Int8Array(down).fill(-1)),
    line = [];
  rows.forEach((row, i) => {
    line[row] = Math.floor((i * down) / rows.length);
  });
  divisions.forEach((division, k) => {
    const column = grid[Math.floor((k * across) / divisions.length)];
    forEachMark(division, (row, mark) => {
      const shown = column[line[row]];
      if (line[row] === undefined) return;
      if (shown < 0 || MARKS[mark].weight > MARKS[shown].weight) column[line[row]] = mark;
    });
  });
  return grid;
}

/** @param {Int8Array[]} grid @param {number} left @param {number} top @param {number} wide @param {number} tall */
function staircaseCells(grid, left, top, wide, tall) {
  const gapX = wide >= 8 ? 2 : 0,
    gapY = tall >= 8 ? 2 : 0,
    paths = MARKS.map(() => '');
  grid.forEach((column, x) => {
    for (let y = 0, count; y < column.length; y += count) {
      for (count = 1; gapY === 0 && column[y + count] === column[y];) count++;
      if (column[y] >= 0)
        paths[column[y]] +=
          `M${left + x * wide} ${top + y * tall}h${wide - gapX}v${count * tall - gapY}h${gapX - wide}z`;
    }
  });
  return paths.map((d, mark) => d && svg('path', { d, fill: MARKS[mark].colour, 'data-mark': mark }));
}

/**
 * In a large firm, those that prices alone decide become one band, and so do the rows that only
 * they touch. Otherwise they would hide the steps.
 * @param {Run} run
 */
function foldDivisions(run) {
  const all = inOrder(run),
    isPlain = (d) => d.goals === 0 && !d.weights && d.marks.every(([, , mark]) => mark === PRICED),
    rest = all.filter((d) => !isPlain(d)),
    folded = all.length - rest.length;
  if (all.length <= 60 || folded < 2) return { divisions: all, rows: staircaseRows(run, all), folded: 0 };
  const kept = new Set();
  for (const division of rest) forEachMark(division, (row) => kept.add(row));
  const rows = staircaseRows(run, rest).filter((row) => kept.has(row) || rest.length === 0);
  const marks = all.filter(isPlain).flatMap((d) => d.marks);
  const band = sequence(clamp(Math.ceil(rest.length / 10), 1, folded), () => ({ ...all[0], name: 'the band', marks }));
  return { divisions: [...band, ...rest], rows, folded };
}

/** @param {Run} run @param {number} width */
function drawStaircase(run, width) {
  const { divisions, rows, folded } = foldDivisions(run),
    named = rows.length <= 40,
    isBroken = (name) => Object.hasOwn(run.broken, name);
  const key = legend(
    [
      ...[PRICED, SETTLED, AT_MOST, GOAL].map((mark) => [MARKS[mark].colour, MARKS[mark].meaning]),
      ...(Object.keys(run.broken).length > 0 ? [[RED, 'a broken row']] : []),
    ],
    width,
  );
  const names = rows.map((row) => run.resources[row].name);
  const left = named ? Math.min(width / 3, 12 + LETTER * largest(names.map((name) => name.length))) : 22;
  const across = Math.min(divisions.length, Math.floor((width - left) / 3)),
    down = Math.min(rows.length, 140);
  const wide = Math.min(130, Math.floor((width - left) / across)),
    tall = clamp(Math.floor(440 / down), named ? 15 : 3, 34);
  const longest = LETTER * largest(divisions.map((division) => division.name.length));
  const upright = wide >= 14 && !folded && wide < Math.min(longest, 70),
    top = key.height + (upright ? Math.min(longest, 90) : 20) + 4;
  const heading = (division, k) => {
    const x = left + (k + 0.5) * wide - 1,
      text = [shorten(division.name, upright ? 90 : wide), tip(division.name)];
    return label(
      x,
      top - (upright ? 5 : 11),
      text,
      upright ? { transform: `rotate(-90 ${x} ${top - 5})` } : { 'text-anchor': 'middle' },
    );
  };
  const nodes = [
    key.nodes,
    box(left, top, across * wide - (wide >= 8 ? 2 : 0), down * tall - (tall >= 8 ? 2 : 0), '#f4f6f9'),
    staircaseCells(staircaseGrid(divisions, rows, across, down), left, top, wide, tall),
    names.map((name, i) => {
      const y = top + Math.floor((i * down) / rows.length) * tall;
      const frame = { class: 'broken', x: left, y, width: across * wide - 2, height: Math.max(1, tall - 2) };
      return isBroken(name) && svg('rect', { ...frame, fill: 'none', stroke: RED, 'stroke-width': 2 });
    }),
    wide >= 14 && !folded
      ? divisions.map(heading)
      : label(
          left,
          top - 11,
          `${folded ? 'the band, and the other' : grouped(divisions.length)} divisions, first to last →`,
        ),
    named
      ? names.map((name, i) =>
          label(left - 8, top + (i + 0.5) * tall - 1, [shorten(name, left - 8), tip(name)], {
            'text-anchor': 'end',
            fill: isBroken(name) ? RED : INK,
          }),
        )
      : label(8, top, counted(rows.length, 'shared row'), {
          'text-anchor': 'end',
          transform: `rotate(-90 8 ${top})`,
        }),
  ];
  return { nodes, height: top + Math.max(down * tall, named ? 0 : 120) + 4 };
}

/** @param {Run} run */
export function staircaseSection(run) {
  const ordered = run.order.length > 0,
    { folded } = foldDivisions(run);
  const order = ordered
    ? table(
        ['turn#', 'division', 'r#', 'm₀#', 'goals#'],
        inOrder(run).map((d, k) => [k + 1, d.name, d.r, d.m0, d.goals]),
      )
    : table(
        ['division', 'goals#', 'weights#'],
        run.divisions.map((d) => [d.name, d.goals, d.weights]),
      );
  const listing = html('div', { id: 'order' }, order);
  return section(
    'structure',
    ordered ? 'The order' : 'The shared rows',
    ordered
      ? 'Divisions solve from left to right. Prices leave a division r directions in which its use can move at no loss. ' +
          'Rows that no later division uses are settled, and close m₀ of them. Goals close the rest.'
      : 'Which division draws on which shared row. In this run the divisions took no turns.',
    folded > 0 &&
      html(
        'p',
        { id: 'band', class: 'soft' },
        `Prices alone decide ${counted(folded, 'division')}. They are the band on the left.`,
      ),
    run.resources.length > 0 &&
      chart('staircase', 'shared rows against divisions', (width) => drawStaircase(run, width)),
    run.divisions.length <= 12 ? listing : html('details', {}, html('summary', {}, 'The divisions, as a table'), listing),
  );
}
