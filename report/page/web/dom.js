// Building blocks. Text enters the page through text nodes alone, so a name is never markup.

export const INK = '#1c2733';
export const SOFT = '#566473';
export const LINE = '#d9dfe6';
export const BLUE = '#1f5fa8';
export const PALE = '#bcd5ee';
export const ORANGE = '#d9730d';
export const TEAL = '#3aa58f';
export const RED = '#b3361c';
export const GREY = '#b4bdc7';
export const LETTER = 7; // the width of a character in a chart, at most

/** @template {Element} Kind @param {Kind} node @param {Attributes} attributes @param {any[]} children */
export function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') node.addEventListener(name, /** @type {EventListener} */ (value));
    else node.setAttribute(name, String(value));
  }
  for (const child of children.flat(Infinity))
    if (child !== null && child !== undefined && child !== false) node.append(child);
  return node;
}

/** @type {<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, attributes?: Attributes, ...children: Child[]) =>
 *   HTMLElementTagNameMap[Tag]} */
export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
/** @param {string} tag @param {Attributes} [attributes] @param {...Child} children */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
/** @param {number[]} values */
export const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
/** @param {number[]} values */
export const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
/** @type {<Item = number>(count: number, make?: (i: number) => Item) => Item[]} */
export const sequence = (count, make = (i) => /** @type {any} */ (i)) => Array.from({ length: count }, (_, i) => make(i));
/** @param {number} count */
export const grouped = (count) => count.toLocaleString('en-US');
/** @param {number} count @param {string} thing */
export const counted = (count, thing) => `${grouped(count)} ${thing}${count === 1 ? '' : 's'}`;
/** @param {number} value @param {number} [digits] */
export const figure = (value, digits = 7) =>
  typeof value === 'number' ? String(Number(value.toPrecision(digits)) + 0) : '–';

/**
 * A number that is 1e-11 of the largest beside it is rounding, and shows as 0.
 * @param {number} value @param {number} size
 */
export const cleaned = (value, size) => (Math.abs(value) <= 1e-11 * size ? 0 : value);

/**
 * Names are often told apart by their ends, so the middle goes.
 * @param {string} text @param {number} width
 */
export function shorten(text, width) {
  const letters = [...text],
    most = Math.max(2, Math.floor(width / LETTER));
  const tail = Math.floor(most / 3);
  if (letters.length <= most) return text;
  return [...letters.slice(0, most - 1 - tail), '…', ...letters.slice(letters.length - tail)].join('');
}

/** @param {number} x @param {number} y @param {Child} text @param {Attributes} [more] */
export const label = (x, y, text, more = {}) =>
  svg('text', { x, y, fill: INK, 'dominant-baseline': 'central', ...more }, text);
/**
 * @param {number} x @param {number} y @param {number} width @param {number} height @param {string} colour
 * @param {...Child} children
 */
export const box = (x, y, width, height, colour, ...children) =>
  svg('rect', { x, y, width, height, fill: colour }, children);
/** @param {number} x1 @param {number} y1 @param {number} x2 @param {number} y2 @param {string} [colour] */
export const rule = (x1, y1, x2, y2, colour = LINE) => svg('line', { x1, y1, x2, y2, stroke: colour });
/** @param {string} text */
export const tip = (text) => svg('title', {}, text);

/**
 * Pairs of a colour and a meaning, wrapped to the width.
 * @param {string[][]} items @param {number} width
 */
export function legend(items, width) {
  let x = 0,
    y = 8;
  const nodes = items.map(([colour, text]) => {
    const length = 26 + 6.4 * text.length;
    if (x > 0 && x + length > width) [x, y] = [0, y + 20];
    x += length;
    return [box(x - length, y - 6, 12, 12, colour), label(x - length + 17, y, text, { fill: SOFT })];
  });
  return { nodes, height: y + 20 };
}

/** @param {string} name @param {string} type @param {string} text */
export function saveFile(name, type, text) {
  const url = URL.createObjectURL(new Blob([text], { type }));
  html('a', { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 1000);
}

/**
 * A figure that is drawn at the width that it gets, so its text keeps its size on a phone.
 * draw(width) returns {nodes, height}.
 * @param {string} name @param {string} description @param {(width: number) => Drawing} draw
 */
export function chart(name, description, draw) {
  const save = html(
    'button',
    {
      class: 'save',
      'aria-label': `Save as SVG: ${description}`,
      click: () => saveFile(`${name}.svg`, 'image/svg+xml', new XMLSerializer().serializeToString(node.firstChild)),
    },
    'Save as SVG',
  );
  const node = html('figure', { id: name }, svg('svg'), save);
  const redraw = () => {
    const width = node.clientWidth,
      { nodes, height } = draw(width);
    node.firstChild.replaceWith(
      svg(
        'svg',
        {
          width,
          height,
          viewBox: `0 0 ${width} ${height}`,
          role: 'img',
          'aria-label': description,
          'font-family': 'system-ui, sans-serif',
          'font-size': 12,
        },
        box(0, 0, width, height, '#fff'),
        nodes,
      ),
    );
  };
  node.addEventListener('redraw', redraw);
  return Object.assign(node, { redraw });
}

export function redrawCharts() {
  for (const picture of document.querySelectorAll('figure')) picture.dispatchEvent(new Event('redraw'));
}

/**
 * @param {string} id @param {string} description @param {string[]} texts @param {number} chosen
 * @param {(chosen: number) => void} change
 */
export const chooser = (id, description, texts, chosen, change) =>
  html(
    'select',
    { id, 'aria-label': description, change: (event) => change(event.target.selectedIndex) },
    texts.map((text, i) => html('option', i === chosen ? { selected: '' } : {}, text)),
  );

/**
 * At a heading's end, "#" marks a column of numbers, and "?" one that a phone leaves out.
 * @param {string[]} headings @param {(string | number)[][]} rows
 */
export function table(headings, rows) {
  const kind = (column) => ({
    class: `${/#\??$/.test(headings[column]) ? 'number' : ''} ${headings[column].endsWith('?') ? 'minor' : ''}`,
  });
  return html(
    'div',
    { class: 'scroll', tabindex: 0 },
    html(
      'table',
      {},
      html(
        'thead',
        {},
        html(
          'tr',
          {},
          headings.map((text, c) => html('th', kind(c), text.replace(/#?\??$/, ''))),
        ),
      ),
      html(
        'tbody',
        {},
        rows.map((row) =>
          html(
            'tr',
            {},
            row.map((text, c) => html('td', kind(c), String(text))),
          ),
        ),
      ),
    ),
  );
}

/** @param {string} id @param {Child} title @param {string} introduction @param {...Child} children */
export const section = (id, title, introduction, ...children) =>
  html('section', { id }, html('h2', {}, title), html('p', { class: 'soft' }, introduction), children);
