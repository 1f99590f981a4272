// Each small division's own model, beside its plan.

import { figure, html, section, table } from './dom.js';

/** @param {OwnModel} model @param {number[][]} terms pairs of a variable's number and its coefficient */
function formula(model, terms) {
  const parts = terms
    .filter(([, coefficient]) => coefficient !== 0)
    .map(([j, a]) => `${a < 0 ? '−' : '+'} ${Math.abs(a) === 1 ? '' : `${figure(Math.abs(a))} `}${model.variables[j].name}`);
  return parts.join(' ').replace(/^\+ /, '') || '0';
}

/** @param {string} text @param {Limits} limits */
export function limited(text, { lower, upper }) {
  if (lower === null) return upper === null ? text : `${text} ≤ ${figure(upper)}`;
  if (upper === null) return `${text} ≥ ${figure(lower)}`;
  return lower === upper ? `${text} = ${figure(lower)}` : `${figure(lower)} ≤ ${text} ≤ ${figure(upper)}`;
}

/** @param {string} name @param {OwnModel} model */
function modelCard(name, model) {
  const level = (/** @type {number[][]} */ terms) =>
    figure(Number(terms.reduce((sum, [j, a]) => sum + a * model.variables[j].value, 0).toFixed(9)));
  const costs = model.variables.map(({ cost }, j) => [j, cost]);
  const rows = [
    [model.maximise ? 'maximise' : 'minimise', formula(model, costs), level(costs)],
    ...model.rows.map((row) => [
      row.shared ? `use of ${row.name}` : row.name,
      limited(formula(model, row.terms), row),
      level(row.terms),
    ]),
    ...model.variables.map((variable) => ['variable', limited(variable.name, variable), figure(variable.value)]),
  ];
  return html('div', { class: 'model' }, html('h3', {}, name), table(['', 'its model', 'in its plan#'], rows));
}

/** @param {View} view @param {Party | undefined} party */
export function modelsSection({ markets = {} }, party) {
  const shown = Object.entries(markets).filter(
    ([name, { model }]) => model && name !== 'central' && (!party || party.name === name),
  );
  if (shown.length === 0) return null;
  return section(
    'models',
    party ? 'Its own model' : "The divisions' own models",
    'Each is private to its owner. A negative use is a supply.',
    html('div', { class: 'pair' }, shown.map(([name, { model }]) => modelCard(name, model))),
  );
}
