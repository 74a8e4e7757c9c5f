// The sizes of figures and the shapes of arcs. They match the pictures that the library draws.

export const GRID = 10;
export const RADIUS = 17;

const HEAD_LENGTH = 9;
const LONGEST_ROUNDING = 30;
const BEND_SHARES = [0.2, 0.5, 0.8];

/** @typedef {{at: Spot, half: Spot, kind: 'place' | 'transition' | 'block'}} Shape */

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

/** @param {Spot} spot */
export const pair = spot => `${spot.x.toFixed(1)} ${spot.y.toFixed(1)}`;

/** @param {Spot[]} spots @returns {Box} */
export const bounds = spots => spots.reduce(
  (box, { x, y }) => ({ left: Math.min(box.left, x), top: Math.min(box.top, y), right: Math.max(box.right, x), bottom: Math.max(box.bottom, y) }),
  { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity });

/** Where an arc that heads for a spot leaves a node. @param {Shape} shape @param {Spot} toward */
function rim({ at, half, kind }, toward) {
  const along = direction(at, toward);
  if (kind === 'place') return plus(at, along, RADIUS + 1);

  // Arcs meet a transition on its long sides where they can, which keeps them clear of its captions.
  const [thin, long] = /** @type {('x' | 'y')[]} */ (half.x < half.y ? ['x', 'y'] : ['y', 'x']);
  if (kind === 'transition' && Math.abs(toward[thin] - at[thin]) > 2 * RADIUS) {
    return plus(at, { ...along, [thin]: Math.sign(along[thin]) * (half[thin] + 1), [long]: along[long] * (RADIUS - 2) });
  }
  return plus(at, along, Math.min((half.x + 1) / Math.abs(along.x), (half.y + 1) / Math.abs(along.y)));
}

/** The bow that takes an arc through a spot. @param {Arc} arc @param {Spot} through */
export function bowThrough({ place, transition }, through) {
  const along = direction(place.at, transition.at), { x, y } = plus(through, place.at, -1);

  // Near its ends a small move would ask for a huge bow.
  const share = Math.max(0.2, Math.min(0.8, (x * along.x + y * along.y) / distance(place.at, transition.at) || 0));
  return Math.round((y * along.x - x * along.y) / (4 * share * (1 - share)) / GRID) * GRID;
}

/** The way whose middle lies this far to the right of the straight one. @param {Spot} from @param {Spot} to @param {number} offset @returns {Way} */
export function bowed(from, to, offset) {
  const along = direction(from, to), across = { x: -along.y, y: along.x };
  /** @param {number} share @param {number} aside */
  const spot = (share, aside) => plus(plus(from, along, share * distance(from, to)), across, aside);
  return { bends: offset ? BEND_SHARES.map(share => spot(share, 4 * offset * share * (1 - share))) : [], text: spot(0.5, offset + (offset > 0 ? 11 : -11)) };
}

/** A line with rounded corners, and where its head goes. @param {Shape} from @param {Shape} to @param {Spot[]} bends @param {boolean} hasHead */
export function outline(from, to, bends, hasHead) {
  const start = rim(from, bends[0] ?? to.at), tip = rim(to, bends.at(-1) ?? from.at), heading = direction(bends.at(-1) ?? start, tip);
  const points = [start, ...bends, plus(tip, heading, hasHead ? 1 - HEAD_LENGTH : 0)];
  /** @param {Spot} corner @param {Spot} other */
  const near = (corner, other) => pair(plus(corner, direction(corner, other), Math.min(LONGEST_ROUNDING, distance(corner, other) / 2)));
  const corners = bends.map((corner, index) => `L${near(corner, points[index])}Q${pair(corner)} ${near(corner, points[index + 2])}`);
  return {
    path: `M${pair(start)}${corners.join('')}L${pair(points[points.length - 1])}`,
    head: `translate(${pair(tip)}) rotate(${(Math.atan2(heading.y, heading.x) * 180 / Math.PI).toFixed(1)})`,
  };
}
