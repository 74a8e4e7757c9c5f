// Zooming and panning.
import { byId } from './dom.js';
import { nodesOf } from './net.js';
import { body, on } from './store.js';

const LEAST_SCALE = 0.03;
const MOST_SCALE = 4;
const MOST_FITTED_SCALE = 1.4;
const DOT_SPACING = 20;
const FIRST_SHEET = { x: 0, y: 0, width: 800, height: 600 };

// Only the user zooms out further than this, where the words are hard to read.
const LEGIBLE_SCALE = 0.65;

// A drawing that fits whole at this share of the least scale is shown whole.
const LEEWAY = 0.8;

// In pixels of the screen.
const MARGIN = 20;

export const canvas = byId('canvas');

const world = /** @type {SVGGElement} */ (canvas.firstElementChild);
const view = { x: 0, y: 0, scale: 1 };
let size = canvas.getBoundingClientRect(), isFramed = false, awaitsRoutes = false;

function apply() {
  world.setAttribute('transform', `translate(${view.x} ${view.y}) scale(${view.scale})`);
  const spacing = DOT_SPACING * view.scale;
  canvas.style.backgroundSize = `${spacing}px ${spacing}px`;
  canvas.style.backgroundPosition = `${view.x - spacing / 2}px ${view.y - spacing / 2}px`;
  canvas.classList.toggle('dotted', view.scale >= 0.6);
}

/** @param {{clientX: number, clientY: number}} pointer */
export const toNet = ({ clientX, clientY }) => ({ x: (clientX - size.left - view.x) / view.scale, y: (clientY - size.top - view.y) / view.scale });

export const centre = () => toNet({ clientX: size.left + size.width / 2, clientY: size.top + size.height / 2 });

/** @param {number} x @param {number} y */
export function pan(x, y) {
  view.x += x;
  view.y += y;
  isFramed &&= x === 0 && y === 0;
  apply();
}

/** @param {number} factor @param {Spot} fixed */
export function zoom(factor, fixed = centre()) {
  const before = view.scale;
  view.scale = Math.min(MOST_SCALE, Math.max(LEAST_SCALE, before * factor));
  pan(fixed.x * (before - view.scale), fixed.y * (before - view.scale));
}

/** Shows as much as fits at no less than a scale: all, or else the top of the drawing. @param {number} least */
function frame(least) {
  const nodes = nodesOf(body()), box = nodes.length === 0 ? FIRST_SHEET : world.getBBox();
  const width = size.width - 2 * MARGIN, height = size.height - 2 * MARGIN;
  const whole = Math.min(MOST_FITTED_SCALE, width / box.width, height / box.height);
  view.scale = nodes.length === 0 ? 1 : whole >= LEEWAY * least ? whole : least;
  const spare = { x: width - view.scale * box.width, y: height - view.scale * box.height };
  view.x = Math.round(MARGIN + Math.max(0, spare.x) / 2 - view.scale * box.x);
  view.y = Math.round(MARGIN + Math.max(nodes.length ? 0 : spare.y, spare.y) / 2 - view.scale * box.y);

  // The top event of a wide tree stands far from its left edge.
  const top = body().components.toSorted((a, b) => a.at.y - b.at.y).at(0);
  if (top && spare.x < 0) view.x += Math.max(spare.x, Math.min(0, size.width / 2 - view.x - view.scale * top.at.x));
  isFramed = true;
  apply();
}

export const fit = () => frame(LEAST_SCALE);

export function fitLegibly() {
  frame(LEGIBLE_SCALE);
  awaitsRoutes = 'routing' in document.body.dataset;
}

// Routing moves words too, so a drawing is framed again once it has its first routes and is redrawn.
on(['routes'], () => awaitsRoutes && queueMicrotask(() => {
  if (isFramed) frame(LEGIBLE_SCALE);
  awaitsRoutes = false;
}));

/** How far the view must move for a spot to be in sight. @param {Spot} at @param {number} margin */
function shortfall(at, margin) {
  /** @param {number} position @param {number} length */
  const along = (position, length) => Math.max(0, margin - position) - Math.max(0, position - length + margin);
  return { x: along(at.x * view.scale + view.x, size.width), y: along(at.y * view.scale + view.y, size.height) };
}

/** @param {Spot} at */
export function reveal(at) {
  const { x, y } = shortfall(at, 90);
  pan(x, y);
}

const showsAll = () => nodesOf(body()).map(node => shortfall(node.at, 0)).every(({ x, y }) => x === 0 && y === 0);

// A net that was framed or all in sight stays so when a panel takes or gives back some room.
new ResizeObserver(() => {
  const showedAll = isFramed || showsAll(), before = size;
  size = canvas.getBoundingClientRect();
  if (showedAll && (before.width !== size.width || before.height !== size.height)) frame(Math.min(view.scale, LEGIBLE_SCALE));
}).observe(canvas);
