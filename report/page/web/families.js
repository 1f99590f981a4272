// Rows whose names differ only by a number or a time form a series, such as one border hour by hour.
// Series whose names differ only by other numbers form a family, such as all the borders.

const NUMBER_OR_TIME = /(\d{4}[-_]\d\d[-_]\d\d(?:[ _T]\d\d[:_]\d\d(?:[:_]\d\d)?)?|\d+)/;
const SHORTEST_SERIES = 3;

/** @param {string} text */
const isTime = (text) => /\D/.test(text);

/**
 * A name is cut into parts, of which those at odd places are its numbers. The index is a time if
 * there is one, and else the number that takes the most values.
 * @param {string[][]} names
 */
function findIndex(names) {
  const places = names[0].map((_, place) => place).filter((place) => place % 2 === 1);
  const variety = new Map(places.map((place) => [place, new Set(names.map((parts) => parts[place])).size]));
  const merit = (place) => variety.get(place) + (isTime(names[0][place]) && variety.get(place) > 1 ? names.length : 0);
  const index = places.reduce((best, place) => (merit(place) >= merit(best) ? place : best));
  // A number that follows the index, or that counts the rows, names no series.
  const follows = (place) => new Set(names.map((parts) => `${parts[index]} ${parts[place]}`)).size === variety.get(index);
  const idle = places.filter((place) => variety.get(place) > 1 && (follows(place) || variety.get(place) === names.length));
  return { index, hidden: new Set([index, ...idle]), fixed: new Set(places.filter((place) => variety.get(place) === 1)) };
}

/** @param {{ row: number, parts: string[] }[]} members @returns {Family} */
function makeFamily(members) {
  const { index, hidden, fixed } = findIndex(members.map(({ parts }) => parts));
  const steps = [...new Set(members.map(({ parts }) => parts[index]))];
  steps.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  const stepOf = new Map(steps.map((step, at) => [step, at])),
    series = new Map();
  for (const { row, parts } of members) {
    const name = parts.map((part, place) => (hidden.has(place) ? '•' : part)).join('');
    if (!series.has(name)) series.set(name, { name, rows: steps.map(() => null) });
    series.get(name).rows[stepOf.get(parts[index])] = row;
  }
  const mark = (part, place) => (hidden.has(place) ? '•' : place % 2 === 1 && !fixed.has(place) ? '#' : part);
  return { name: members[0].parts.map(mark).join(''), steps, series: [...series.values()], size: members.length };
}

/**
 * The largest family comes first.
 * @param {string[]} names
 */
export function findFamilies(names) {
  const byShape = new Map();
  names.forEach((name, row) => {
    const parts = name.split(NUMBER_OR_TIME),
      shape = JSON.stringify(parts.filter((_, place) => place % 2 === 0));
    if (parts.length === 1) return;
    if (!byShape.has(shape)) byShape.set(shape, []);
    byShape.get(shape).push({ row, parts });
  });
  const families = [...byShape.values()].map(makeFamily).filter(({ steps }) => steps.length >= SHORTEST_SERIES);
  // PyPSA names a bus in words, so series of one row each that share their steps are one family too.
  const merged = new Map();
  for (const family of families) {
    const key = family.series.length === 1 ? `${family.name.split(/[[(]/)[0]} ${family.steps}` : family.name,
      known = merged.get(key);
    const name = `${family.name.split(/[[(]/)[0]}[…]`;
    if (!known) merged.set(key, family);
    else merged.set(key, { ...known, name, series: [...known.series, ...family.series], size: known.size + family.size });
  }
  return [...merged.values()].sort((a, b) => b.size - a.size);
}
