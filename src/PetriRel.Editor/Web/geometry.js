// The sizes of figures and the ways of arcs. They match the pictures that the library draws.
import { isPlace, timingOf } from './net.js';

export const GRID = 10;

const RADIUS = 17;
const PARALLEL_SPACING = 22;
const HEAD_LENGTH = 9;
const FIGURE_CLEARANCE = 22;
const TEXT_CLEARANCE = 42;
const BOWS = [0, 60, -60, 90, -90, 130, -130];

// The sideways part of a direction: below the first an arc meets the words above or below, and beyond the second those at the side.
const STEEP = 0.42;
const LEVEL = 0.75;

/** @param {Spot} a @param {Spot} b @param {number} times */
export const plus = (a, b, times = 1) => ({ x: a.x + times * b.x, y: a.y + times * b.y });

/** @param {Spot} a @param {Spot} b */
export const distance = (a, b) => Math.hypot(b.x - a.x, b.y - a.y);

/** @param {Spot} at */
export const snapped = at => ({ x: Math.round(at.x / GRID) * GRID, y: Math.round(at.y / GRID) * GRID });

/** @param {Spot} from @param {Spot} to */
function direction(from, to) {
  const length = distance(from, to);
  return length ? { x: (to.x - from.x) / length, y: (to.y - from.y) / length } : { x: 1, y: 0 };
}

/**
 * How each node stands, by id: whether a transition lies flat, and on which side (-1 or 1) its captions are, if not above and below.
 * @type {Map<number, {isFlat: boolean, side: number}>}
 */
const stances = new Map();

/** Turns the nodes that arcs reach from above or below, so that no word hides an arrowhead. @param {Arc[]} arcs */
export function takeStances(arcs) {
  /** @type {Map<number, Spot[]>} */
  const ways = new Map();
  for (const [node, other] of arcs.flatMap(({ place, transition }) => [[place, transition], [transition, place]])) {
    ways.set(node.id, [...ways.get(node.id) ?? [], direction(node.at, other.at)]);
  }
  stances.clear();
  for (const [id, all] of ways) {
    const side = all.some(way => Math.abs(way.x) < STEEP) && [1, -1].find(sign => all.every(way => sign * way.x < LEVEL));
    if (side) stances.set(id, { side, isFlat: all.every(way => Math.abs(way.x) < LEVEL) });
  }
}

/** @param {NetNode} node */
export const sideOfWords = node => stances.get(node.id)?.side ?? 0;

/** @param {NetNode} node */
export function halfSize(node) {
  const thickness = isPlace(node) ? RADIUS : timingOf(node) === 'weight' ? 3 : 7.5;
  return stances.get(node.id)?.isFlat ? { x: RADIUS, y: thickness } : { x: thickness, y: RADIUS };
}

/** @param {Spot[]} spots @returns {Box} */
export const bounds = spots => spots.reduce(
  (box, { x, y }) => ({ left: Math.min(box.left, x), top: Math.min(box.top, y), right: Math.max(box.right, x), bottom: Math.max(box.bottom, y) }),
  { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity });

/** Where an arc that heads for a spot leaves a node. @param {NetNode} node @param {Spot} toward */
function rim(node, toward) {
  const along = direction(node.at, toward);
  if (isPlace(node)) return plus(node.at, along, RADIUS + 1);

  // Arcs meet a transition on its long sides where they can, which keeps them clear of its captions.
  const half = halfSize(node), [thin, long] = /** @type {('x' | 'y')[]} */ (half.x < half.y ? ['x', 'y'] : ['y', 'x']);
  if (Math.abs(toward[thin] - node.at[thin]) > 2 * RADIUS) {
    return plus(node.at, { ...along, [thin]: Math.sign(along[thin]) * (half[thin] + 1), [long]: along[long] * (RADIUS - 2) });
  }
  return plus(node.at, along, Math.min((half.x + 1) / Math.abs(along.x), (half.y + 1) / Math.abs(along.y)));
}

/**
 * How far the middle of an arc must bend aside so that it does not run through other nodes.
 * @param {Spot} a @param {Spot} b @param {Spot} across @param {NetNode[]} nodes
 */
function bow(a, b, across, nodes) {
  const squared = distance(a, b) ** 2;
  /** @type {{rise: number, side: number}[]} */
  const between = [];
  for (const { at } of nodes) {
    const share = ((at.x - a.x) * (b.x - a.x) + (at.y - a.y) * (b.y - a.y)) / squared;
    if (share > 0.02 && share < 0.98) between.push({ rise: 4 * share * (1 - share), side: (at.x - a.x) * across.x + (at.y - a.y) * across.y });
  }
  /** @param {number} offset @param {number} clearance */
  const hits = (offset, clearance) => between.reduce((sum, node) => sum + Number(Math.abs(node.side - offset * node.rise) < clearance), 0);
  if (hits(0, FIGURE_CLEARANCE) === 0) return 0;
  const costs = BOWS.map(offset => 4 * hits(offset, FIGURE_CLEARANCE) + hits(offset, TEXT_CLEARANCE));
  return BOWS[costs.indexOf(Math.min(...costs))];
}

/** The bow that takes an arc through a spot. @param {Arc} arc @param {Spot} through */
export function bowThrough({ place, transition }, through) {
  const along = direction(place.at, transition.at), { x, y } = plus(through, place.at, -1);

  // Near its ends a small move would ask for a huge bow.
  const share = Math.max(0.2, Math.min(0.8, (x * along.x + y * along.y) / distance(place.at, transition.at) || 0));
  return Math.round((y * along.x - x * along.y) / (4 * share * (1 - share)) / GRID) * GRID;
}

/** @param {Arc} arc @param {NetNode[]} nodes */
export function route({ entry, side, transition, place }, nodes) {
  const along = direction(place.at, transition.at), across = { x: -along.y, y: along.x };
  const bundle = [...transition.in, ...transition.out, ...transition.inhibit].filter(other => other.name === place.name);
  const offset = entry.bow ?? bow(place.at, transition.at, across, nodes) + (bundle.indexOf(entry) - (bundle.length - 1) / 2) * PARALLEL_SPACING;
  const middle = plus(place.at, along, distance(place.at, transition.at) / 2), control = plus(middle, across, 2 * offset);
  const [from, to] = side === 'out' ? [transition, place] : [place, transition];
  const start = rim(from, offset ? control : to.at), tip = rim(to, offset ? control : from.at);
  const heading = direction(offset ? control : start, tip), end = plus(tip, heading, 1 - HEAD_LENGTH);
  /** @param {Spot} spot */
  const pair = spot => `${spot.x.toFixed(1)} ${spot.y.toFixed(1)}`;
  return {
    path: `M${pair(start)}${offset ? `Q${pair(control)} ` : 'L'}${pair(end)}`,
    head: `translate(${pair(tip)}) rotate(${(Math.atan2(heading.y, heading.x) * 180 / Math.PI).toFixed(1)})`,
    label: `translate(${pair(plus(middle, across, offset + (offset > 0 ? 11 : -11)))})`,
  };
}
