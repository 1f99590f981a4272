// What one party knows, from the audit.

import { counted, figure, grouped, html, section, table } from './dom.js';
import { percent } from './periods.js';
import { namerFor } from './sight.js';

/** @param {Outline[]} divisions */
function outlineTable(divisions) {
  const span = (/** @type {number[]} */ [low, high]) => `${figure(low)} to ${figure(high)}`;
  return table(
    ['division', 'points#', 'rays#?', 'gap of its prediction#', 'objective?', 'use?'],
    divisions.map((d) => [
      d.name,
      d.points,
      d.rays,
      percent(d.prediction?.mean_gap ?? null),
      d.objective ? span(d.objective) : '–',
      Object.entries(d.use)
        .slice(0, 3)
        .map(([name, range]) => `${name} ${span(range)}`)
        .join(', '),
    ]),
  );
}

/** @param {KnownResource[]} resources */
function resourceTable(resources) {
  return table(
    ['resource', 'price#', 'received#', 'used#', 'passed on#?', 'goal#?', 'role'],
    resources.map((r) => [
      r.name,
      ...[r.price, r.received, r.used, r.passed, r.goal].map((value) => figure(value)),
      r.role,
    ]),
  );
}

/** @param {Party} party */
export function knowledgeSection(party) {
  const list = (title, items) =>
    items.length > 0 && [
      html('h3', {}, title),
      html(
        'ul',
        {},
        items.map((item) => html('li', {}, item)),
      ),
    ];
  const isOwn = (resource) => party.knows.resources.some(({ name }) => name === resource);
  const exposed = (party.exposed ?? []).map(
    ({ use, resource }) =>
      `Given away: another division uses ${figure(use)} of ${isOwn(resource) ? resource : 'a row that this one does not touch'}.`,
  );
  const { resources, resource_count: count, place, sums } = party.knows,
    divisions = sums ? [sums] : party.knows.divisions;
  const hidden = (shown, all) =>
    all > shown &&
    html('p', { class: 'soft' }, `The first ${shown} of ${grouped(all)}. hierplan audit lists them all.`);
  return section(
    'knowledge',
    `What ${party.name} knows`,
    place ? `Its turn was number ${grouped(place)}.` : 'From the messages that it sent and received.',
    divisions
      ? [outlineTable(divisions), !sums && hidden(divisions.length, party.sent[0]?.parties)]
      : [resourceTable(resources), hidden(resources.length, count)],
    html('h3', {}, 'It was told'),
    table(
      ['message', 'from', 'count#', 'bytes#', 'which tells?'],
      party.told.map((item) => [
        item.type,
        (item.parties === 1 && item.from[0] && namerFor(party)(item.from[0])) ||
          counted(item.parties, 'sender'),
        grouped(item.messages),
        grouped(item.bytes),
        item.content,
      ]),
    ),
    list('It can deduce', [...party.can_deduce, ...exposed]),
    list('No message showed it', party.never_saw),
    list('But note', party.caveats),
  );
}
