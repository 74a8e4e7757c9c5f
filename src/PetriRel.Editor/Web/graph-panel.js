// The Graph tab. Picking a marking hands the way to it to the token game, which shows its tokens on the net.
import { messageOf } from './api.js';
import { findings } from './checking.js';
import { warnings } from './dialogs.js';
import { button, counted, fill, fromLibrary, html, iconButton, note, svg } from './dom.js';
import { group } from './fields.js';
import { follow, game, replay } from './game.js';
import { LongRun, settings } from './long-run.js';
import { chip } from './play-panel.js';
import { meaning, model, on, state } from './store.js';

const LEAST_PICTURE_SCALE = 0.6;

// Merely opening the tab must not fill the memory.
const FIRST_LIMIT = 200_000;

const run = new LongRun();
const content = html('div');
const condition = html('input', {
  type: 'text', class: 'code', 'aria-label': 'Find markings where', placeholder: 'Find markings where…', spellcheck: 'false', onchange: () => explore(),
});

// The model and the condition that the graph on show, or on its way, belongs to.
let asked = '', goesFar = false;

const question = () => `${meaning()} ${condition.value}`;

/** The game's marking, written as the library writes it. */
function currentMarking() {
  return `{${[...game.marking].filter(([, tokens]) => tokens).map(([name, tokens]) => `${name}: ${tokens}`).join(', ')}}`;
}

function highlight() {
  const current = game.kind && currentMarking();
  for (const element of content.querySelectorAll('[data-marking]')) element.classList.toggle('picked', element.getAttribute('data-marking') === current);
}

/** @param {Graph} graph */
function picture(graph) {
  const frame = Object.assign(fromLibrary(graph.picture), { className: 'graph-picture' }), drawing = /** @type {SVGSVGElement} */ (frame.querySelector('svg'));
  drawing.style.minWidth = `${LEAST_PICTURE_SCALE * Number(drawing.getAttribute('width'))}px`;
  drawing.append(...graph.boxes.map(({ x, y, width, height }, index) => {
    const stop = graph.markings.stops[index];
    return svg('rect', {
      class: 'pick', 'data-marking': stop.text, onclick: () => follow(stop.trace),
      x: x - width / 2 - 6, y: y - height / 2 - 6, width: width + 12, height: height + 12, rx: 14,
    }, svg('title', {}, stop.text));
  }));
  return frame;
}

/** @param {Tour} tour */
const stops = ({ title, count, stops: all }) => group(title,
  count > all.length && note(`The nearest ${all.length} of ${count.toLocaleString('en')}.`),
  count === 0 && note('There are none.'),
  html('div', { class: 'stops' }, all.map(stop => html('div', { class: 'line' },
    button([chip(stop.kind), html('span', {}, stop.text)], () => follow(stop.trace), { class: 'row', 'data-marking': stop.text }),
    iconButton('play', 'Replay the way there', () => replay(stop.trace), { disabled: stop.trace.length === 0 })))));

/** @param {Graph} graph */
const graphContent = graph => [
  note(graph.summary),
  condition.value.trim() && stops(/** @type {Tour} */ (graph.tours.shift())),
  picture(graph),
  graph.tours.map(stops),
  stops(graph.markings),
  fromLibrary(graph.findings),
];

async function explore() {
  const own = asked = question();
  fill(content);
  try {
    const maxStates = goesFar ? settings.maxStates : Math.min(FIRST_LIMIT, settings.maxStates);
    const graph = await run.start('graph', { model: model(), maxStates, find: condition.value.trim() || undefined });
    if (own !== asked) return;
    fill(content, graph ? graphContent(graph) : [note('Cancelled.'), button('Build the graph', explore)]);
    highlight();
  } catch (problem) {
    const further = findings.mistakes.length === 0 && button(`Explore up to ${counted(settings.maxStates, 'marking')}`, exploreFar);
    fill(content, warnings([messageOf(problem)]), further);
  }
}

function exploreFar() {
  goesFar = true;
  explore();
}

export function graphPanel() {
  if (asked !== question()) explore();
  return [html('div', { class: 'heading' }, html('h2', {}, 'Reachability graph'), condition), run.element, content];
}

on(['game'], highlight);
on(['opened'], () => [condition.value, goesFar] = ['', false]);
on(['mode'], () => {
  if (state.tab === 'graph' || run.element.hidden) return;
  asked = '';
  run.cancel();
});
