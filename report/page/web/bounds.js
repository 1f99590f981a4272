// The bounds on the optimum, round by round.

function niceTicks(low, high, count) {
  const rough = (high - low) / count,
    power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough),
    first = Math.ceil(low / step);
  return sequence(Math.floor(high / step) - first + 1, (i) => (first + i) * step);
}

// The first bounds can be wild, so in a long run the first tenth may leave the picture.
function boundsRange(rounds) {
  const values = (some) =>
    some.flatMap((round) => [round.lower, round.upper]).filter((value) => value !== null);
  const later = values(rounds.slice(Math.floor(rounds.length / 10)));
  const low = least(later),
    high = largest(later);
  const margin = 0.08 * (high - low > 1e-9 * Math.abs(high) ? high - low : Math.abs(high) || 1);
  return [low - margin, high + margin];
}

function drawBounds(run, width) {
  const rounds = run.progress,
    [low, high] = boundsRange(rounds),
    ticks = niceTicks(low, high, 5);
  const series =
    run.sense === 'max'
      ? [
          ['upper', BLUE],
          ['lower', ORANGE],
        ]
      : [
          ['lower', BLUE],
          ['upper', ORANGE],
        ];
  const tied = rounds.findIndex((round) => round.tie_break);
  const key = legend(
    [
      [BLUE, 'bound that the prices prove'],
      [ORANGE, 'best plan so far'],
      ...(tied > 0 ? [['#e9edf2', 'rounds that break ties']] : []),
    ],
    width,
  );
  const left = 12 + LETTER * largest(ticks.map((tick) => figure(tick, 10).length)),
    right = width - 14;
  const top = key.height,
    bottom = top + 210;
  const x = (round) => left + 10 + ((right - left - 10) * (round - 1)) / Math.max(1, rounds.length - 1);
  const y = (value) => bottom - ((bottom - top) * (value - low)) / (high - low);
  const curve = ([side, colour]) => {
    const points = rounds
      .map((round, i) => ({ at: i + 1, value: round[side] }))
      .filter(({ value }) => value !== null && value >= low && value <= high);
    const line = points.map(({ at, value }) => `${x(at).toFixed(1)},${y(value).toFixed(1)}`).join(' ');
    return [
      svg('polyline', { points: line, fill: 'none', stroke: colour, 'stroke-width': 2 }),
      rounds.length <= 60 &&
        points.map(({ at, value }) =>
          svg(
            'circle',
            { cx: x(at), cy: y(value), r: 3, fill: colour },
            tip(`round ${at}: ${figure(value, 10)}`),
          ),
        ),
    ];
  };
  const marked = niceTicks(1, Math.max(2, rounds.length), width / 70).filter(
    (r) => Number.isInteger(r) && r <= rounds.length,
  );
  const nodes = [
    key.nodes,
    tied > 0 && box(x(tied), top, right - x(tied), bottom - top, '#e9edf2'),
    ticks.map((tick) => [
      rule(left, y(tick), right, y(tick)),
      label(left - 6, y(tick), figure(tick, 10), { 'text-anchor': 'end', fill: SOFT }),
    ]),
    marked.map((round) =>
      label(x(round), bottom + 12, String(round), { 'text-anchor': 'middle', fill: SOFT }),
    ),
    label((left + right) / 2, bottom + 30, 'round', { 'text-anchor': 'middle', fill: SOFT }),
    series.map(curve),
  ];
  return { nodes, height: bottom + 40 };
}

function boundsSection(run) {
  const last = run.progress[run.progress.length - 1];
  return (
    last &&
    (last.lower !== null || last.upper !== null) &&
    section(
      'discovery',
      'The search for prices',
      'In each round the central unit tries prices, and the divisions answer with proposals. ' +
        'The optimum lies between the two lines, and the search ends when they meet.',
      chart('bounds', 'bounds by round', (width) => drawBounds(run, width)),
    )
  );
}
