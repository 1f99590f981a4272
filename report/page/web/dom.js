// Building blocks. Text enters the page through text nodes alone, so a name is never markup.

const INK = '#1c2733',
  SOFT = '#566473',
  LINE = '#d9dfe6',
  BLUE = '#1f5fa8',
  PALE = '#bcd5ee';
const ORANGE = '#d9730d',
  TEAL = '#3aa58f',
  RED = '#b3361c',
  GREY = '#b4bdc7';
const LETTER = 7; // the width of a character in a chart, at most

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity))
    if (child !== null && child !== undefined && child !== false) node.append(child);
  return node;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const sequence = (count, make = (i) => i) => Array.from({ length: count }, (_, i) => make(i));
const grouped = (count) => count.toLocaleString('en-US');
const counted = (count, thing) => `${grouped(count)} ${thing}${count === 1 ? '' : 's'}`;
const figure = (value, digits = 7) =>
  typeof value === 'number' ? String(Number(value.toPrecision(digits)) + 0) : '–';

function shorten(text, width) {
  const letters = [...text],
    most = Math.max(2, Math.floor(width / LETTER));
  return letters.length <= most ? text : letters.slice(0, most - 1).join('') + '…';
}

const label = (x, y, text, more = {}) =>
  svg('text', { x, y, fill: INK, 'dominant-baseline': 'central', ...more }, text);
const box = (x, y, width, height, colour, ...children) =>
  svg('rect', { x, y, width, height, fill: colour }, children);
const rule = (x1, y1, x2, y2, colour = LINE) => svg('line', { x1, y1, x2, y2, stroke: colour });
const tip = (text) => svg('title', {}, text);

// Pairs of a colour and a meaning, wrapped to the width.
function legend(items, width) {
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

function saveSvg(picture, name) {
  const url = URL.createObjectURL(
    new Blob([new XMLSerializer().serializeToString(picture)], { type: 'image/svg+xml' }),
  );
  html('a', { href: url, download: `${name}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(url), 1000);
}

// A figure that is drawn at the width that it gets, so its text keeps its size on a phone.
// draw(width) returns {nodes, height}.
function chart(name, description, draw) {
  const save = html(
    'button',
    {
      class: 'save',
      'aria-label': `Save as SVG: ${description}`,
      click: () => saveSvg(node.firstChild, name),
    },
    'Save as SVG',
  );
  const node = html('figure', { id: name }, svg('svg'), save);
  node.redraw = () => {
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
  return node;
}

const chooser = (id, description, texts, chosen, change) =>
  html(
    'select',
    { id, 'aria-label': description, change },
    texts.map((text, i) => html('option', i === chosen ? { selected: '' } : {}, text)),
  );

// At a heading's end, "#" marks a column of numbers, and "?" one that a phone leaves out.
function table(headings, rows) {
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

const section = (id, title, introduction, ...children) =>
  html('section', { id }, html('h2', {}, title), html('p', { class: 'soft' }, introduction), children);
