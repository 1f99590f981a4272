// The replay: the parties, the message in flight and what remains of the resources.

function arrow(x1, y1, x2, y2, bend) {
  const [cx, cy] = [(x1 + x2) / 2, (y1 + y2) / 2 + bend],
    angle = (Math.atan2(y2 - cy, x2 - cx) * 180) / Math.PI;
  return [
    svg('path', {
      d: `M${x1} ${y1}Q${cx} ${cy} ${x2} ${y2}`,
      fill: 'none',
      stroke: ORANGE,
      'stroke-width': 2.5,
    }),
    svg('path', { d: 'M2 0l-12 -6v12z', fill: ORANGE, transform: `translate(${x2} ${y2}) rotate(${angle})` }),
  ];
}

function partyBox(name, x, y, width, active) {
  return [
    svg('rect', {
      x: x - width / 2,
      y,
      width,
      height: 32,
      rx: 6,
      fill: active ? BLUE : '#f4f6f9',
      stroke: active ? BLUE : '#aab4c0',
    }),
    label(x, y + 16, [shorten(name, width - 4), tip(name)], {
      'text-anchor': 'middle',
      fill: active ? '#fff' : INK,
    }),
  ];
}

// The divisions that fit: those near the ones in the step, and always those themselves.
function divisionsOnStage(divisions, step, room) {
  const involved = [step.from, step.to].map((name) => divisions.indexOf(name)).filter((k) => k >= 0);
  const first = clamp(
    (involved[0] ?? 0) - Math.floor((room - 1) / 2),
    0,
    Math.max(0, divisions.length - room),
  );
  const shown = sequence(Math.min(room, divisions.length), (i) => first + i);
  for (const k of involved.filter((each) => !shown.includes(each)))
    shown[k < first ? 0 : shown.length - 1] = k;
  return shown.map((k) => divisions[k]);
}

function drawStock(stock, top, width) {
  const left = Math.min(width / 3, 12 + LETTER * largest(stock.map(({ name }) => name.length))),
    span = width - left - 90;
  return [
    label(0, top, 'What remains', { 'font-weight': 600 }),
    stock.map(({ name, value, peak }, i) => {
      const y = top + 22 + 20 * i;
      return svg(
        'g',
        { class: 'stock', 'data-value': value },
        label(left - 8, y, shorten(name, left - 8), { 'text-anchor': 'end' }),
        box(left, y - 7, span, 14, '#f4f6f9'),
        box(left, y - 7, peak > 0 ? (span * Math.abs(value)) / peak : 0, 14, value < 0 ? PALE : TEAL),
        label(left + span + 8, y, figure(value, 6)),
      );
    }),
  ];
}

function drawStage(divisions, step, width) {
  const shown = divisionsOnStage(divisions, step, Math.max(3, Math.floor(width / 104)));
  const pitch = Math.min(170, width / shown.length),
    centre = width / 2,
    floor = 96;
  const x = (name) => centre + (shown.indexOf(name) - (shown.length - 1) / 2) * pitch;
  const ends = (party) => (party === EVERY ? shown : [party]),
    active = [...ends(step.from), ...ends(step.to)];
  const flight = (from, to) =>
    from === 'central'
      ? arrow(centre, 34, x(to), floor - 3, 0)
      : to === 'central'
        ? arrow(x(from), floor, centre + (x(from) - centre) / 10, 37, 0)
        : arrow(x(from), floor + 32, x(to), floor + 36, 40);
  const stock = step.stock();
  const nodes = [
    shown.map((name) => rule(centre, 34, x(name), floor)),
    partyBox('central', centre, 2, 110, active.includes('central')),
    shown.map((name) => partyBox(name, x(name), floor, pitch - 14, active.includes(name))),
    ends(step.from).map((from) => ends(step.to).map((to) => flight(from, to))),
    shown.length < divisions.length &&
      label(width, 10, `${shown.length} of ${grouped(divisions.length)}`, {
        'text-anchor': 'end',
        fill: SOFT,
      }),
    stock.length > 0 && drawStock(stock, floor + 72, width),
  ];
  return { nodes, height: floor + 60 + (stock.length > 0 ? 26 + 20 * stock.length : 0) };
}

function replayControls(count, show) {
  let timer = null;
  const slider = html('input', {
    id: 'step',
    type: 'range',
    min: 0,
    max: count - 1,
    value: 0,
    'aria-label': 'step',
    input: () => go(Number(slider.value)),
  });
  const counter = html('output', { id: 'step-count' });
  const pause = () => {
    clearInterval(timer);
    timer = null;
    play.textContent = 'Play';
  };
  const go = (at) => {
    slider.value = clamp(at, 0, count - 1);
    counter.textContent = `${grouped(Number(slider.value) + 1)} of ${grouped(count)}`;
    if (at >= count - 1 || !slider.isConnected) pause();
    show(Number(slider.value));
  };
  const move = (by) => () => go(Number(slider.value) + by);
  const toggle = () => {
    if (timer) return pause();
    if (Number(slider.value) === count - 1) go(0);
    play.textContent = 'Pause';
    timer = setInterval(move(1), count > 200 ? 250 : 1100);
  };
  const play = html('button', { id: 'play', click: toggle }, 'Play');
  const keydown = (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (by && event.target !== slider) move(by)();
  };
  const node = html(
    'div',
    { class: 'controls', keydown },
    html('button', { id: 'back', click: move(-1) }, '← Back'),
    html('button', { id: 'next', click: move(1) }, 'Next →'),
    play,
    slider,
    counter,
  );
  return { node, go };
}

function replaySection(script) {
  if (!script || script.steps.length === 0) return null;
  const { steps, divisions } = script,
    caption = html('div', { id: 'caption', 'aria-live': 'polite' });
  let step = steps[0];
  const stage = chart('stage', 'the parties and the message in flight', (width) =>
    drawStage(divisions, step, width),
  );
  const { node, go } = replayControls(steps.length, (at) => {
    step = steps[at];
    caption.replaceChildren(
      html('p', {}, html('strong', {}, step.title)),
      ...step.lines.map((line, i) => html('p', i === 0 ? {} : { class: 'soft' }, line)),
    );
    if (stage.isConnected) stage.redraw();
  });
  const handover = steps.findIndex((each) => each.stock().length > 0);
  if (handover > 0)
    node.insertBefore(
      html('button', { id: 'to-turns', click: () => go(handover) }, 'To the turns'),
      node.querySelector('input'),
    );
  go(0);
  return section(
    'replay',
    'Replay',
    script.cut
      ? `The last ${counted(steps.length, 'message')}, one by one.`
      : script.whole
        ? 'Every message, one by one. The arrow keys step too.'
        : 'A step for each round and each turn. A small run that was made with --trace is replayed message by message.',
    node,
    stage,
    caption,
  );
}
