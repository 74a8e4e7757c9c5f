// Has the library lay out the canvas and route its lines. Until it answers, a line whose end has moved is straight.
import { call } from './api.js';
import { linksOf } from './components.js';
import { cut, figureOf, linesOf, stances } from './figures.js';
import { bowed, pair, plus } from './geometry.js';
import { arcsOf, isPlace, nodesOf } from './net.js';
import { body, emit, on } from './store.js';

const PARALLEL_SPACING = 22;

/** Each way is seen from its start, so it still fits after both ends have moved alike. @type {Map<string, Way>} */
let ways = new Map();
let routed = '', isAsking = false;

/** @param {Arc} arc */
export const endsOf = ({ side, place, transition }) => side === 'out' ? { from: transition, to: place } : { from: place, to: transition };

/** @param {Arc} arc */
export const labelOf = ({ entry }) => entry.value === '1' ? '' : cut(entry.value, 24);

/** @param {{from: NetNode, to: NetNode}} ends @param {string} stroke @param {number} [bow] */
const keyOf = ({ from, to }, stroke, bow) => `${from.id} ${to.id} ${stroke} ${bow} ${pair(plus(to.at, from.at, -1))}`;

/** @param {Way} way @param {Spot} by @param {number} times */
const shifted = ({ bends, text }, by, times) => ({ bends: bends.map(bend => plus(bend, by, times)), text: plus(text, by, times) });

/** @param {Arc} arc */
const strokeOf = arc => arc.side === 'inhibit' ? 'inhibitor' : 'plain';

function currentScene() {
  const nodes = nodesOf(body()), numbers = new Map(nodes.map((node, index) => [node, index]));
  const lines = [
    ...arcsOf(body()).map(arc => ({ ...endsOf(arc), stroke: strokeOf(arc), text: [labelOf(arc)].filter(Boolean), bow: arc.entry.bow })),
    ...linksOf(body()).map(link => ({ ...link, text: [], bow: undefined })),
  ];
  /** @type {Scene} */
  const scene = {
    nodes: nodes.map(node => ({ figure: figureOf(node), text: linesOf(node), tokens: isPlace(node) ? node.value : '', at: node.at })),
    links: lines.map(line => ({ ...line, from: numbers.get(line.from) ?? 0, to: numbers.get(line.to) ?? 0 })),
  };
  return { scene, ids: nodes.map(node => node.id), keys: lines.map(line => keyOf(line, line.stroke, line.bow)) };
}

/** A position for each node on the canvas, by its id. */
export async function arrangement() {
  const { scene, ids } = currentScene();
  return new Map((await call('arrange', scene)).map((spot, index) => [ids[index], spot]));
}

/** @param {Link} link */
export function wayOfLink(link) {
  const known = ways.get(keyOf(link, link.stroke));
  return known ? shifted(known, link.from.at, 1) : bowed(link.from.at, link.to.at, 0);
}

/** @param {Arc} arc */
export function wayOfArc(arc) {
  const { entry, side, place, transition } = arc, ends = endsOf(arc), known = ways.get(keyOf(ends, strokeOf(arc), entry.bow));
  if (known) return shifted(known, ends.from.at, 1);
  const bundle = [...transition.in, ...transition.out, ...transition.inhibit].filter(other => other.name === place.name);
  const offset = entry.bow ?? (bundle.indexOf(entry) - (bundle.length - 1) / 2) * PARALLEL_SPACING;
  return bowed(ends.from.at, ends.to.at, side === 'out' ? -offset : offset);
}

/** One call at a time, and then one more if the canvas has changed meanwhile. */
async function route() {
  if (isAsking) return;
  const asked = currentScene(), { scene, ids, keys } = asked;
  if (routed === (routed = JSON.stringify(asked))) return void delete document.body.dataset.routing;
  [isAsking, document.body.dataset.routing] = [true, ''];

  // Without the server the lines stay straight, and the banner says why.
  const answer = await call('route', scene).catch(() => null);
  isAsking = false;
  if (answer) {
    answer.stances.forEach((stance, index) => stances.set(ids[index], stance));
    ways = new Map(answer.routes.map((way, index) => [keys[index], shifted(way, scene.nodes[scene.links[index].from].at, -1)]));
    emit('routes');
  }
  await route();
}

on(['opened'], () => {
  stances.clear();
  routed = '';
});
on(['draft', 'level'], route);
