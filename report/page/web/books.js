// Whose private figures the page holds. It says so first, so that nobody hands it round unawares.

import { listed } from './captions.js';
import { html } from './dom.js';

/** @param {View} view */
function holders({ run, audit, markets = {}, plans, packed_plans: packed }) {
  const named = [...Object.keys(markets), ...(audit?.parties ?? []).map(({ name }) => name)];
  return [...named, ...((plans ?? packed) ? run.divisions.map(({ name }) => name) : [])];
}

/** @param {View[]} views */
export function booksNotice(views) {
  const divisions = [...new Set(views.flatMap(holders))].filter((name) => name !== 'central'),
    { run } = views[0];
  const central = views.every((view) => view.run?.sealed)
    ? "the central unit's books, with sums over the divisions"
    : "the central unit's books, with what each division told it";
  const held = [run && central, divisions.length > 0 && `the private books of ${listed(divisions)}`].filter(Boolean);
  return [
    html('strong', {}, `This page holds ${held.join(', and ') || "the central unit's books"}.`),
    (held.length > 1 || divisions.length > 1) && [
      ' "View as" only filters. For a page that is safe to hand to one party, use ',
      html('code', {}, 'hierplan report RUN --as PARTY'),
      '.',
    ],
  ];
}
