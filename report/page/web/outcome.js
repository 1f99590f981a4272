// How the run ended: the verdict, and what each division earns and does.

function verdictSection(run) {
  const tile = (id, title, text, more = {}) =>
    html('div', {}, html('dt', {}, title), html('dd', { id, ...more }, text));
  const sentence = (text) =>
    text && html('p', { class: 'soft' }, `${text[0].toUpperCase()}${text.slice(1)}.`);
  const optimum = run.bounds[run.sense === 'max' ? 'lower' : 'upper'];
  return html(
    'section',
    { id: 'verdict' },
    html(
      'dl',
      { class: 'tiles' },
      tile('status', 'outcome', run.status, { class: run.status === 'optimal' ? 'good' : 'bad' }),
      tile('objective', `objective, ${run.sense}imised`, figure(run.objective, 10)),
      run.status === 'incoherent' && tile('optimum', 'the optimum', figure(optimum, 10)),
      tile('rounds', 'rounds', grouped(run.rounds)),
      tile('dictated-count', 'numbers dictated', grouped(run.dictated)),
      tile(
        'free',
        'divisions told no number',
        `${grouped(undictated(run))} of ${grouped(run.divisions.length)}`,
      ),
      tile('messages', 'messages', grouped(run.traffic.messages)),
      tile('byte-count', 'bytes', grouped(run.traffic.bytes)),
    ),
    sentence(run.message),
    sentence(run.recovery),
    sentence(!run.isolated && 'this run was not isolated: one process read the whole model'),
  );
}

// An apostrophe guards a name that a spreadsheet would run.
function parseCsv(text) {
  const cells = (line) =>
    [...`${line},`.matchAll(/("(?:[^"]|"")*"|[^,]*),/g)].map(([, cell]) =>
      (cell[0] === '"' ? cell.slice(1, -1).replaceAll('""', '"') : cell).replace(/^'/, ''),
    );
  return text.trimEnd().split('\n').slice(1).map(cells);
}

function plansSection({ run, plans }) {
  if (run.objective === null) return null;
  const word = run.sense === 'max' ? 'profit' : 'cost';
  const earnings = table(
    ['division', `${word}#`],
    run.divisions.map((d) => [d.name, figure(d.objective)]),
  );
  const levels =
    plans &&
    table(
      ['party', 'variable', 'value#', 'revised price#?'],
      parseCsv(plans).map(([party, name, value, price]) => [party, name, figure(+value), figure(+price)]),
    );
  return section(
    'outcome',
    'What the divisions chose',
    `Each division's own ${word}, before any charge for the shared rows. ` +
      (plans
        ? "A revised price is a variable's own less those charges; it leaves out the division's settled rows."
        : 'The plans are with their owners, or too long for this page.'),
    html(
      'div',
      { class: 'pair' },
      html('div', { id: 'profits' }, earnings),
      plans && html('div', { id: 'plans' }, levels),
    ),
  );
}
