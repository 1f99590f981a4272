// Puts the page together, for the observer or for one party.

const data = JSON.parse(document.getElementById('data').textContent);
const viewAs = document.getElementById('view-as');

// What the reader has chosen: a run, a step of its replay, and the party beside the observer.
const choice = { view: 0, step: 0, beside: null };

function methodChooser() {
  const change = (event) => {
    Object.assign(choice, { view: event.target.selectedIndex, step: 0 });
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

function sectionsFor(view, party) {
  const { run } = view,
    { runs } = data,
    replay = replaySection(view, party);
  if (party)
    return [
      replay,
      knowledgeSection(party),
      ...(run && party.number === 0 ? [staircaseSection(run), searchSection(run)] : []),
    ];
  const story = [verdictSection(run), replay, staircaseSection(run), searchSection(run), plansSection(view)];
  if (run.periods?.length > 0)
    return [
      periodsSection(runs.length > 0 ? runs : [run]),
      methodChooser(),
      ...story,
      trafficSection(run, []),
    ];
  return runs.length > 0
    ? [trafficSection(run, runs), methodChooser(), ...story]
    : [...story, trafficSection(run, runs)];
}

function redrawCharts() {
  for (const picture of document.querySelectorAll('figure')) picture.redraw();
}

function render() {
  const view = data.views[choice.view],
    { run } = view,
    party = view.audit?.parties[viewAs.value],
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

const [{ run: firstRun, audit: firstAudit }] = data.views;
fill(viewAs, { change: render }, [
  firstRun && html('option', { value: -1 }, 'the observer'),
  firstAudit?.parties.map((party, i) => html('option', { value: i }, party.name)),
]);
document.getElementById('viewer').hidden = !firstAudit;
window.addEventListener('resize', redrawCharts);
render();
