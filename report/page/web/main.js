// Puts the page together, for the observer or for one party.

import { booksNotice } from './books.js';
import { chargesSection } from './charges.js';
import { trafficSection } from './comparison.js';
import { chooser, counted, fill, html, redrawCharts } from './dom.js';
import { knowledgeSection } from './knowledge.js';
import { marketSection } from './market.js';
import { modelsSection } from './models.js';
import { limitsSection, plansSection, verdictSection } from './outcome.js';
import { changesSection, periodsSection } from './periods.js';
import { replaySection } from './replay.js';
import { sealSection } from './seal.js';
import { searchSection } from './search.js';
import { seriesSection } from './series.js';
import { staircaseSection } from './staircase.js';
import { choice, data } from './state.js';

const viewAs = /** @type {HTMLSelectElement} */ (document.getElementById('view-as'));

function methodChooser() {
  const change = (chosen) => {
    Object.assign(choice, { view: chosen, step: 0 });
    render();
    document.getElementById('method').focus();
  };
  const labels = data.views.map(({ run }) => run.label);
  return html(
    'h2',
    { class: 'chapter' },
    'In detail: ',
    labels.length > 1 ? chooser('method', 'method', labels, choice.view, change) : labels[0],
  );
}

/** @param {View} view @param {Party} party */
function sectionsFor(view, party) {
  const { run } = view,
    { runs } = data,
    replay = replaySection(view, party);
  if (party)
    return [
      replay,
      knowledgeSection(party),
      party.number > 0 && marketSection(view, party),
      modelsSection(view, party),
      ...(run && party.number === 0 ? [chargesSection(run), staircaseSection(run), searchSection(run)] : []),
    ];
  // A small firm is there to teach the method, and a large one for its result.
  const isSmall = run.resources.length <= 24;
  const story = [
    verdictSection(run),
    limitsSection(run),
    ...(isSmall ? [marketSection(view, party)] : [chargesSection(run), plansSection(view)]),
    replay,
    sealSection(view),
    staircaseSection(run),
    searchSection(run),
    ...(isSmall ? [chargesSection(run), plansSection(view)] : []),
    modelsSection(view, party),
  ];
  if (run.periods?.length > 0)
    return [
      periodsSection(runs.length > 0 ? runs : [run]),
      changesSection(view),
      methodChooser(),
      ...story,
      trafficSection(run, []),
    ];
  return runs.length > 0
    ? [trafficSection(run, runs), methodChooser(), ...story]
    : [...story, trafficSection(run, runs)];
}

function render() {
  const view = data.views[choice.view],
    { run } = view,
    party = view.audit?.parties[Number(viewAs.value)],
    known = run && !(party?.number > 0);
  const title = known ? run.model.replace(/\/+$/, '').split('/').pop() : party.name;
  document.title = `${title}: hierplan report`;
  document.getElementById('title').textContent = title;
  document.getElementById('subtitle').textContent = !known
    ? 'The run as this party saw it'
    : `${counted(run.divisions.length, 'division')}, ${counted(run.resources.length, 'shared row')}, ` +
      `${data.runs.length > 1 ? counted(data.runs.length, 'method') : run.label}, ${counted(run.ranks, 'rank')}`;
  document.getElementById('main').replaceChildren(...sectionsFor(view, party).filter(Boolean));
  redrawCharts();
}

function renderSeries() {
  const title = counted(new Set(data.runs.map((run) => run.model)).size, 'model');
  document.title = `${title}: hierplan report`;
  document.getElementById('title').textContent = title;
  document.getElementById('main').replaceChildren(seriesSection(data.runs));
  redrawCharts();
}

const [firstView] = data.views;
fill(viewAs, { change: render }, [
  firstView?.run && html('option', { value: -1 }, 'the observer'),
  firstView?.audit?.parties.map((party, i) => html('option', { value: i }, party.name)),
]);
document.getElementById('viewer').hidden = !firstView?.audit;
window.addEventListener('resize', redrawCharts);
if (firstView) fill(document.getElementById('books'), {}, booksNotice(data.views));
if (firstView) render();
else renderSeries();
