// A long table that can be searched, sorted and saved. Only the lines in sight are put on the page.

import { cleaned, counted, figure, grouped, html, largest, saveFile, table } from './dom.js';

const LINES_AT_ONCE = 100;

/**
 * An apostrophe guards a name that a spreadsheet would run.
 * @param {string} text
 */
export function parseCsv(text) {
  const unquote = (cell) => (cell[0] === '"' ? cell.slice(1, -1).replaceAll('""', '"') : cell).replace(/^'/, '');
  const cells = (line) => [...`${line},`.matchAll(/("(?:[^"]|"")*"|[^,]*),/g)].map(([, cell]) => unquote(cell));
  return text.trimEnd().split('\n').slice(1).map(cells);
}

/** @param {Cell} cell */
function csvCell(cell) {
  if (typeof cell !== 'string') return cell === null ? '' : String(cell);
  const guarded = /^[=+\-@\t']/.test(cell) ? `'${cell}` : cell;
  return /[",\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/**
 * Numbers within a name count as numbers, so that hour 9 comes before hour 10.
 * @param {Cell[][]} lines @param {number} column @param {number} direction
 */
function sortedBy(lines, column, direction) {
  const keyOf = (cell) => (typeof cell === 'string' ? cell.toLowerCase().replace(/\d+/g, (n) => n.padStart(12, '0')) : cell);
  return lines
    .map((line) => ({ line, key: keyOf(line[column]) ?? -Infinity }))
    .sort((a, b) => (a.key < b.key ? -direction : a.key > b.key ? direction : 0))
    .map(({ line }) => line);
}

/**
 * The headings are as for `table`. Each word of a search must stand in one of a line's texts.
 * A search that is some line's whole name finds only such lines.
 * @param {string} id @param {string[]} headings @param {Cell[][]} lines
 */
export function browsable(id, headings, lines) {
  const titles = headings.map((heading) => heading.replace(/#?\??$/, ''));
  const state = { ordered: lines, found: lines, shown: LINES_AT_ONCE, column: -1, direction: 1 };
  const place = html('div'),
    count = html('output', { 'aria-live': 'polite' });
  const sizes = headings.map((_, column) => largest(lines.map((line) => Math.abs(Number(line[column])) || 0)));
  // A column can mix units, so its largest number excuses no more than 1e-9 as rounding.
  const textOf = (cell, column) =>
    typeof cell === 'number' ? figure(cleaned(cell, Math.min(sizes[column], 100))) : (cell ?? '–');
  const draw = () => {
    const texts = state.found.slice(0, state.shown).map((line) => line.map(textOf));
    place.replaceChildren(table(headings, texts));
    place.querySelectorAll('th').forEach((cell, column) => {
      if (column === state.column) cell.setAttribute('aria-sort', state.direction > 0 ? 'ascending' : 'descending');
      cell.replaceChildren(html('button', { class: 'sort', click: () => sort(column) }, titles[column]));
    });
    more.hidden = texts.length === state.found.length;
    count.textContent = more.hidden
      ? counted(texts.length, 'line')
      : `the first ${grouped(texts.length)} of ${counted(state.found.length, 'line')}`;
  };
  const find = () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const holds = (line, word) => line.some((cell) => typeof cell === 'string' && cell.toLowerCase().includes(word));
    const exact = state.ordered.filter((line) => line.includes(search.value.trim()));
    state.found = exact.length > 0 ? exact : state.ordered.filter((line) => words.every((word) => holds(line, word)));
    state.shown = LINES_AT_ONCE;
    draw();
  };
  const sort = (column) => {
    state.direction = column === state.column ? -state.direction : 1;
    state.column = column;
    state.ordered = sortedBy(lines, column, state.direction);
    find();
    /** @type {HTMLElement} */ (place.querySelectorAll('.sort')[column]).focus();
  };
  const showMore = () => {
    const { scrollTop } = place.firstElementChild;
    state.shown += 4 * LINES_AT_ONCE;
    draw();
    place.firstElementChild.scrollTop = scrollTop;
  };
  const save = () => {
    const text = [titles, ...state.found].map((line) => `${line.map(csvCell).join(',')}\n`).join('');
    saveFile(`${id}.csv`, 'text/csv', text);
  };
  const search = html('input', { type: 'search', placeholder: 'Search', 'aria-label': `Search the ${id}`, input: find });
  const more = html('button', { class: 'more', click: showMore }, 'Show more');
  draw();
  const controls = html('div', { class: 'controls' }, search, html('button', { class: 'csv', click: save }, 'Save as CSV'));
  return html('div', { id }, controls, place, html('div', { class: 'controls' }, count, more));
}
