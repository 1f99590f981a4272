// The script that the replay plays. A step is {from, to, when, stock} and either a message or a
// title with lines. Parties go by name, or EVERY for all divisions. stock() lists what remains, as
// {name, value, peak}.

import { entriesOf } from './captions.js';
import { counted, figure, grouped, sequence } from './dom.js';
import { forEachMark, hasRemainders, inOrder, remainderAfter } from './firm.js';

export const EVERY = Symbol('every division');
export const MOST_STOCKS = 10;

// Each of these opens a round.
const QUESTIONS = ['prices', 'survey', 'move', 'cross', 'levels', 'quotas', 'gauge', 'adjust'];

/** @param {Message} [message] */
const isReport = (message) => message?.type === 'report' || message?.type === 'report-term';

/**
 * In a large firm, the resources of the division that last had its turn.
 * @param {Run} run @param {number} turns
 */
function observedStock(run, turns) {
  if (!run || !hasRemainders(run)) return [];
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

/**
 * In a period the central unit reads the reports by number, but they were written by turn.
 * @param {Message[]} messages
 */
function reportsByTurn(messages) {
  const place = new Map(),
    sorted = [];
  for (const message of messages) {
    if (message.type === 'turn') place.set(message.to, message.fields.place);
    let at = sorted.length;
    const comesLater = (other) => isReport(other) && place.get(other.from) > place.get(message.from);
    while (message.type === 'report' && comesLater(sorted[at - 1])) at--;
    sorted.splice(at, 0, message);
  }
  return sorted;
}

/**
 * A division passes on its remainders right after each report. Sender and receiver know different
 * rows by name, so each such message also gets the fields as they were `heard`.
 * @param {Party[]} parties
 */
function allMessages(parties) {
  const isRemainderTo = (name) => (message) => message.type === 'remainder' && message.to === name,
    inboxes = new Map(parties.map(({ name, messages }) => [name, messages.filter(isRemainderTo(name))]));
  const withHeard = (message) => {
    const inbox = inboxes.get(message.to),
      at = inbox.findIndex(({ from }) => from === message.from);
    return { ...message, heard: at < 0 ? {} : inbox.splice(at, 1)[0].fields };
  };
  const batches = new Map(
    parties.slice(1).map((party) => {
      const afterReports = [];
      for (const message of party.messages.filter(({ from }) => from === party.name)) {
        if (isReport(message)) afterReports.push([]);
        if (message.type === 'remainder') afterReports[afterReports.length - 1].push(withHeard(message));
      }
      return [party.name, afterReports];
    }),
  );
  return reportsByTurn(parties[0].messages).flatMap((message) => [
    message,
    ...((isReport(message) && batches.get(message.from)?.shift()) || []),
  ]);
}

/**
 * Prices travel as changes, so each division's are added up here.
 * @param {{ first: Map<string, number>, second: Map<string, number> | null }} held @param {Message} message
 */
function hearPrices(held, { type, fields }) {
  if (type === 'replan' || type === 'confine') held.second = null;
  if (type === 'confine' && !fields.widens) held.first = new Map();
  const key = (['prices', 'levels', 'propose'].includes(type) || fields.of_ties) && held.second ? 'second' : 'first',
    prices = new Map(held[key]);
  // Newton's steps and ADMM keep prices of their own, and send only changes.
  for (const [name, price] of entriesOf(type === 'move' ? {} : fields.prices)) prices.set(name, price);
  for (const [name, step] of entriesOf(type === 'adjust' ? {} : fields.steps)) prices.set(name, (prices.get(name) ?? 0) + step);
  held[key] = prices;
  if (type === 'tie-break') held.second = new Map();
  return { prices, finalPrices: held.first, tied: Boolean(held.second) };
}

/** @param {Message[]} messages @param {Run} run */
function messageSteps(messages, run) {
  const types = messages.map((message) => message.type),
    planEnd = types.includes('period') ? types.indexOf('period') : types.length,
    lastTurn = types.slice(0, planEnd).lastIndexOf('turn'),
    lastReport = types.slice(0, planEnd).lastIndexOf('report'),
    held = new Map();
  let firstTurn = lastTurn;
  while (types[firstTurn - 1] === 'turn') firstTurn--;
  let [round, period, reports] = [0, 0, 0];
  return messages.map((message, i) => {
    const { from, to, type, phase } = message,
      division = from === 'central' ? to : from,
      opens = type !== types[i - 1] || to === messages[i - 1].to,
      inTurns = lastTurn >= 0 && i >= firstTurn && i < planEnd;
    if (type === 'period' && opens) [period, round] = [period + 1, 0];
    if (QUESTIONS.includes(type) && opens) round++;
    if (inTurns && type === 'report') reports++;
    if (!held.has(division)) held.set(division, { first: new Map(), second: null });
    const turns = reports,
      when = [
        period > 0 && `period ${period}`,
        phase,
        phase === 'discovery' && round > 0 && `round ${round}`,
      ];
    return {
      from,
      to,
      message,
      when: when.filter(Boolean).join(' · '),
      opensTurns: i === firstTurn,
      endsTurns: i === lastReport,
      ...hearPrices(held.get(division), message),
      stock: () => (inTurns ? observedStock(run, turns) : []),
    };
  });
}

/** @param {Run} run @param {Division} division @param {number} k */
function turnStep(run, division, k) {
  const next = run.order[k + 1];
  return {
    from: division.name,
    to: run.route !== 'chain' || next === undefined ? 'central' : next,
    when: 'delegation',
    title: `Turn ${grouped(k + 1)}: ${division.name} solves, and passes on what remains`,
    lines: [
      `r = ${division.r}, m₀ = ${division.m0}, ${counted(division.goals, 'goal')}. ` +
        (run.sealed ? 'What its plan is worth stays with it.' : `Its plan is worth ${figure(division.objective)}.`),
    ],
    stock: () => observedStock(run, k + 1),
  };
}

/** @param {Round} round @param {number} r */
function roundStep(round, r) {
  const end = (value, endless) => (value === null ? endless : figure(value, 10));
  return {
    from: 'central',
    to: EVERY,
    when: `discovery · round ${round.number ?? r + 1}`,
    title: round.tie_break ? 'A round of breaking ties' : 'The central unit asks, and the divisions answer',
    lines: [
      typeof round.worst_row === 'number'
        ? `The worst shared row misses by ${figure(round.worst_row, 2)} of its size.`
        : `The optimum lies between ${end(round.lower, '−∞')} and ${end(round.upper, '∞')}.`,
      `${counted(round.bytes, 'byte')} so far.`,
    ],
    stock: () => [],
  };
}

/**
 * Without the single messages: a step for each round and each turn.
 * @param {Run} run
 */
function summarySteps(run) {
  const step = (from, to, when, title, line, stock = () => []) => ({
    from,
    to,
    when,
    title,
    lines: [line],
    stock,
  });
  const turns = run.order.length > 0 ? inOrder(run).map((division, k) => turnStep(run, division, k)) : [];
  const told = run.central === 'informed' ? 'sends its whole model' : 'names the resources that it touches';
  const dictates = `The central unit dictates ${counted(run.dictated, 'number')}.`;
  const delegation = step('central', EVERY, 'delegation', 'The decisions are handed over', dictates, () =>
    observedStock(run, 0),
  );
  return [
    step(EVERY, 'central', 'setup', 'The divisions join', `Each ${told}.`),
    ...run.progress.map(roundStep),
    ...(run.objective === null ? [] : [delegation, ...turns]),
    step(
      'central',
      EVERY,
      'check',
      `The verdict: ${run.status}`,
      `${run.message}.`,
      turns[turns.length - 1]?.stock,
    ),
  ];
}

/**
 * Without a run, the page holds one party's messages alone.
 * @param {View} view
 */
export function replayScript({ run, audit }) {
  const traced = audit?.missing === 0 && audit.parties[0].messages;
  if (run) {
    const steps = traced ? messageSteps(allMessages(audit.parties), run) : summarySteps(run);
    return { steps, divisions: inOrder(run).map((d) => d.name), whole: Boolean(traced) };
  }
  const [{ name, messages, records }] = audit.parties,
    peers = (end) => messages.map((message) => message[end]).filter((peer) => peer !== name);
  const divisions = [...new Set([...peers('from'), name, ...peers('to')])].filter(
    (peer) => peer !== 'central',
  );
  return { steps: messageSteps(messages, null), divisions, whole: true, cut: records > messages.length };
}
