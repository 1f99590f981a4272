// The scripts that the replay plays. A step is {from, to, title, lines, stock}: parties go by name,
// or EVERY for all divisions, and stock() lists what remains, as {name, value, peak}.

const EVERY = Symbol('every division'),
  MOST_STOCKS = 10;
const FIELD_WORDS = {
  rule: ['ties ignored', 'a trial, which any tie would make void', 'goals for ties', 'tie-breaking prices'],
  ending: ['done', 'void', 'elastic', 'stranded'],
  status: ['optimal', 'failed', 'refused', 'infeasible', 'unbounded', 'incoherent', 'limit'],
  roles: ['priced', 'settled', 'at most the remainder', 'at least the remainder'],
};
const PLUMBING = ['version', 'numbers', 'sources', 'targets', 'allowance', 'predecessor', 'successor'];

// Costs and prices travel as those of a minimisation, and are shown in the model's own sense.
function describeField(field, value, context) {
  if (typeof value === 'string') return value;
  if (typeof value === 'number')
    return (
      FIELD_WORDS[field]?.[value] ??
      figure(field === 'cost' || field === 'prices' ? context.sign * value : value)
    );
  if (Array.isArray(value))
    return value.map((item) => describeField(field, item, context)).join(field === 'proposals' ? '; ' : ', ');
  if ((field === 'proposals' || field === 'columns') && 'use' in value)
    return `${value.ray ? 'a ray' : 'worth'} ${describeField('cost', value.cost, context)}, using ${describeField('use', value.use, context) || 'nothing'}`;
  return Object.entries(value)
    .map(([name, amount]) =>
      name === '...'
        ? `and ${amount} more`
        : `${field === 'remainder' ? context.rowName(name) : name} = ${describeField(field, amount, context)}`,
    )
    .join(', ');
}

function messageStep(message, context) {
  const fields = Object.entries(message.fields).filter(([field]) => !PLUMBING.includes(field));
  return {
    from: message.from,
    to: message.to,
    title: `${message.from} → ${message.to}: ${message.type} (${counted(message.bytes, 'byte')})`,
    lines: [
      `It tells ${context.meanings[message.type]}.`,
      ...fields.map(
        ([field, value]) =>
          `${field === 'cost' ? 'objective' : field.replace('_', ' ')}: ${describeField(field, value, context)}`,
      ),
    ],
  };
}

// In a large firm, the resources of the division that last had its turn.
function observedStock(run, turns) {
  const { left, peak } = remainderAfter(run, turns);
  let rows = sequence(run.resources.length);
  if (rows.length > MOST_STOCKS) {
    const division = inOrder(run)[Math.max(0, turns - 1)],
      shown = new Set(division.use.map(([row]) => row));
    forEachMark(division, (row) => shown.add(row));
    rows = [...shown];
  }
  return rows
    .slice(0, MOST_STOCKS)
    .sort((a, b) => a - b)
    .map((row) => ({ name: run.resources[row].name, value: left[row], peak: peak[row] }));
}

// A division passes on its remainders right after each report.
function allMessages(parties) {
  const batches = new Map(
    parties.slice(1).map((party) => {
      const afterReports = [];
      for (const message of party.messages.filter(({ from }) => from === party.name)) {
        if (message.type === 'report') afterReports.push([]);
        if (message.type === 'remainder') afterReports[afterReports.length - 1].push(message);
      }
      return [party.name, afterReports];
    }),
  );
  return parties[0].messages.flatMap((message) => [
    message,
    ...((message.type === 'report' && batches.get(message.from)?.shift()) || []),
  ]);
}

function messageSteps(messages, context, stockAfter) {
  const lastTurn = messages.map((message) => message.type).lastIndexOf('turn');
  let reports = 0,
    remainders = 0;
  return messages.map((message, i) => {
    const begun = lastTurn >= 0 && i >= lastTurn;
    reports += begun && message.type === 'report';
    remainders += begun && message.type === 'remainder';
    const progress = { reports, remainders };
    return { ...messageStep(message, context), stock: () => (begun ? stockAfter(progress) : []) };
  });
}

// A division knows what remains only of its own resources, and only once that has arrived.
function ownStock({ place, resources }, { reports, remainders }) {
  if (place === null || (place > 1 && remainders + reports === 0)) return [];
  return resources.slice(0, MOST_STOCKS).map(({ name, received, passed }) => ({
    name,
    value: reports > 0 ? passed : received,
    peak: Math.max(Math.abs(received), Math.abs(passed)),
  }));
}

function turnStep(run, division, k) {
  const next = run.order[k + 1],
    direct = run.label.endsWith('-direct');
  return {
    from: division.name,
    to: direct || next === undefined ? 'central' : next,
    title: `Turn ${grouped(k + 1)}: ${division.name} solves, and passes on what remains`,
    lines: [
      `r = ${division.r}, m₀ = ${division.m0}, ${counted(division.goals, 'goal')}. It reports an objective of ${figure(division.objective)}.`,
    ],
    stock: () => (hasRemainders(run) ? observedStock(run, k + 1) : []),
  };
}

// Without the single messages: a step for each round and each turn.
function summarySteps(run) {
  const step = (from, to, title, ...lines) => ({ from, to, title, lines, stock: () => [] });
  const turns = run.order.length > 0 ? inOrder(run).map((division, k) => turnStep(run, division, k)) : [];
  const delegation = step(
    'central',
    EVERY,
    'Delegation',
    `The central unit hands over the decisions, and dictates ${counted(run.dictated, 'number')}.`,
  );
  return [
    step(
      EVERY,
      'central',
      'Setup',
      run.central === 'informed'
        ? 'Each division sends its whole model.'
        : 'Each division names the resources that it touches.',
    ),
    ...run.progress.map((round, r) =>
      step(
        'central',
        EVERY,
        `Round ${r + 1}: ${round.tie_break ? 'tie-breaking ' : ''}prices go out, and proposals come back`,
        `The optimum lies between ${round.lower === null ? '−∞' : figure(round.lower, 10)} and ${round.upper === null ? '∞' : figure(round.upper, 10)}. ` +
          `${counted(round.bytes, 'byte')} so far.`,
      ),
    ),
    ...(run.objective === null
      ? []
      : [{ ...delegation, stock: () => (hasRemainders(run) ? observedStock(run, 0) : []) }, ...turns]),
    {
      ...step('central', EVERY, `The verdict: ${run.status}`, `${run.message}.`),
      stock: turns[turns.length - 1]?.stock ?? (() => []),
    },
  ];
}

// `party` is an entry of the audit, or undefined for the observer.
function replayScript(data, party) {
  const { run, audit, meanings } = data,
    isDivision = party?.number > 0;
  const rowName = (key) => (!party && /^#\d+$/.test(key) && run.resources[key.slice(1) - 1]?.name) || key;
  const context = { meanings, rowName, sign: (party?.knows.sense ?? run.sense) === 'max' ? -1 : 1 };
  const traced = audit?.missing === 0 && audit.parties[0].messages;
  const messages = party ? party.messages : traced && allMessages(audit.parties);
  if (!messages)
    return isDivision
      ? null
      : { steps: summarySteps(run), divisions: inOrder(run).map((d) => d.name), whole: false };
  const stockAfter = (progress) =>
    isDivision
      ? ownStock(party.knows, progress)
      : run && hasRemainders(run)
        ? observedStock(run, progress.reports)
        : [];
  const peers = (pick) => messages.map(pick).filter((name) => name !== 'central' && name !== party.name);
  const divisions =
    run && !isDivision
      ? inOrder(run).map((d) => d.name)
      : [...new Set([...peers((m) => m.from), ...(isDivision ? [party.name] : []), ...peers((m) => m.to)])];
  return {
    steps: messageSteps(messages, context, stockAfter),
    divisions,
    whole: true,
    cut: party && party.records > messages.length,
  };
}
