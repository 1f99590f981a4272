// Puts the page together, for the observer or for one party.

const data = JSON.parse(document.getElementById('data').textContent);
const parties = data.audit?.parties ?? [],
  viewAs = document.getElementById('view-as');

function verdictSection(run) {
  const tile = (id, title, text, more = {}) =>
    html('div', {}, html('dt', {}, title), html('dd', { id, ...more }, text));
  const sentence = (text) =>
    text && html('p', { class: 'soft' }, `${text[0].toUpperCase()}${text.slice(1)}.`);
  return html(
    'section',
    { id: 'verdict' },
    html(
      'dl',
      { class: 'tiles' },
      tile('status', 'outcome', run.status, { class: run.status === 'optimal' ? 'good' : 'bad' }),
      tile(
        'objective',
        run.sense === 'max' ? 'objective, maximised' : 'objective, minimised',
        figure(run.objective, 10),
      ),
      tile('rounds', 'rounds', grouped(run.rounds)),
      tile('dictated-count', 'numbers dictated', grouped(run.dictated)),
      tile(
        'free',
        'divisions wholly free',
        `${grouped(run.free_divisions)} of ${grouped(run.divisions.length)}`,
      ),
      tile('messages', 'messages', grouped(run.traffic.messages)),
      tile('byte-count', 'bytes', grouped(run.traffic.bytes)),
    ),
    sentence(run.message),
    sentence(run.recovery),
    sentence(!run.isolated && 'this run was not isolated: every rank read the whole model'),
  );
}

function sectionsFor(party) {
  const { run, runs } = data,
    replay = replaySection(replayScript(data, party));
  if (party)
    return [
      knowledgeSection(party),
      replay,
      ...(run && party.number === 0 ? [staircaseSection(run), boundsSection(run)] : []),
    ];
  const story = [verdictSection(run), staircaseSection(run), replay, boundsSection(run)];
  if (runs.length === 0) return [...story, trafficSection(run, runs)];
  return [
    trafficSection(run, runs),
    html('h2', { class: 'chapter' }, `The first run in detail: ${run.label}`),
    ...story,
  ];
}

function redrawCharts() {
  for (const picture of document.querySelectorAll('figure')) picture.redraw();
}

function render() {
  const party = parties[viewAs.value],
    { run } = data,
    known = run && !(party?.number > 0);
  const title = known ? run.model.replace(/\/+$/, '').split('/').pop() : party.name;
  document.title = `${title}: hierplan report`;
  document.getElementById('title').textContent = title;
  document.getElementById('subtitle').textContent = !known
    ? 'The run as this party saw it'
    : `${counted(run.divisions.length, 'division')}, ${counted(run.resources.length, 'shared row')}, ` +
      `${data.runs.length > 0 ? counted(data.runs.length, 'method') : run.label}, ${counted(run.ranks, 'rank')}`;
  document.getElementById('main').replaceChildren(...sectionsFor(party).filter(Boolean));
  redrawCharts();
}

fill(viewAs, { change: render }, [
  data.run && html('option', { value: -1 }, parties.length > 0 ? 'the observer' : 'needs --trace'),
  parties.map((party, i) => html('option', { value: i }, party.name)),
]);
viewAs.disabled = viewAs.length < 2;
window.addEventListener('resize', redrawCharts);
render();
