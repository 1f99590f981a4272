// A simulation: what each method loses and what it costs, period by period.

const percent = (share) => (share === null ? '–' : share === 0 ? '0' : `${figure(100 * share, 2)}%`);

// Losses differ by powers of ten, and so does the axis. No loss at all lies on its floor.
function lossPlot(runs, seriesOf) {
  const losses = runs.flatMap((run) => run.periods.map((period) => period.loss)).filter((loss) => loss > 0);
  const top = losses.length > 0 ? Math.ceil(Math.log10(largest(losses))) : -2,
    floor = losses.length > 0 ? Math.max(top - 7, Math.floor(Math.log10(least(losses))) - 1) : -4;
  const height = ({ loss }) =>
    loss === null ? null : Math.max(loss > 0 ? floor + 0.3 : floor, Math.log10(loss));
  return {
    series: seriesOf((run) => run.periods.map(height)),
    unit: 'period',
    note: 'a ring is a replan',
    range: [floor - 0.3, top + 0.3],
    ticks: sequence(top - floor + 1, (k) => floor + k),
    tickText: (level) => (level === floor ? '0' : percent(10 ** level)),
  };
}

function periodsSection(runs) {
  const seriesOf = (values) =>
    runs.map((run, k) => ({
      name: run.method,
      colour: SERIES_COLOURS[k],
      values: values(run),
      rings: run.periods.map((period) => period.replanned),
    }));
  const soFar = (run) => {
    let sum = run.plan.bytes;
    return run.periods.map((period) => (sum += period.bytes));
  };
  const bytes = { series: seriesOf(soFar), unit: 'period', note: 'a ring is a replan', tickText: grouped };
  return section(
    'periods',
    `${counted(runs[0].periods.length, 'period')} of change`,
    "Each party's own data change, and it tells nobody. The loss is against each period's true optimum, " +
      'and charges a broken row at ten times its price.',
    table(
      ['method', 'optimal#', 'feasible#?', 'mean loss#', 'worst loss#?', 'replans#', 'bytes a period#?'],
      runs.map(({ method, summary: s }) => [
        method,
        s.optimal,
        s.feasible,
        percent(s.mean_loss),
        percent(s.worst_loss),
        s.replans,
        grouped(Math.round(s.bytes)),
      ]),
    ),
    html(
      'div',
      { class: 'pair' },
      titledChart('Loss', 'loss', lossPlot(runs, seriesOf)),
      titledChart('Bytes so far, with the first plan', 'bytes-so-far', bytes),
    ),
  );
}
