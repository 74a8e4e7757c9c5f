// Zooming and panning.
import { byId } from './dom.js';
import { nodesOf } from './net.js';
import { state } from './store.js';

const LEAST_SCALE = 0.03;
const MOST_SCALE = 4;
const MOST_FITTED_SCALE = 1.4;
const DOT_SPACING = 20;
const FIRST_SHEET = { x: 0, y: 0, width: 800, height: 600 };

// Room for the floating bars, in pixels of the screen.
const FRAME = { left: 76, top: 36, right: 28, bottom: 48 };

export const canvas = byId('canvas');

const world = /** @type {SVGGElement} */ (canvas.firstElementChild);
const view = { x: 0, y: 0, scale: 1 };
let size = canvas.getBoundingClientRect();

function apply() {
  world.setAttribute('transform', `translate(${view.x} ${view.y}) scale(${view.scale})`);
  const spacing = DOT_SPACING * view.scale;
  canvas.style.backgroundSize = `${spacing}px ${spacing}px`;
  canvas.style.backgroundPosition = `${view.x - spacing / 2}px ${view.y - spacing / 2}px`;
  canvas.classList.toggle('far', view.scale < 0.35);
  canvas.classList.toggle('dotted', view.scale >= 0.6);
}

/** @param {{clientX: number, clientY: number}} pointer */
export const toNet = ({ clientX, clientY }) => ({ x: (clientX - size.left - view.x) / view.scale, y: (clientY - size.top - view.y) / view.scale });

export const centre = () => toNet({ clientX: size.left + size.width / 2, clientY: size.top + size.height / 2 });

/** @param {number} x @param {number} y */
export function pan(x, y) {
  view.x += x;
  view.y += y;
  apply();
}

/** @param {number} factor @param {Spot} fixed */
export function zoom(factor, fixed = centre()) {
  const before = view.scale;
  view.scale = Math.min(MOST_SCALE, Math.max(LEAST_SCALE, before * factor));
  pan(fixed.x * (before - view.scale), fixed.y * (before - view.scale));
}

export function fit() {
  const isEmpty = nodesOf(state.draft).length === 0, box = isEmpty ? FIRST_SHEET : world.getBBox();
  const width = size.width - FRAME.left - FRAME.right, height = size.height - FRAME.top - FRAME.bottom;
  view.scale = isEmpty ? 1 : Math.max(LEAST_SCALE, Math.min(MOST_FITTED_SCALE, width / box.width, height / box.height));
  view.x = Math.round(FRAME.left + width / 2 - view.scale * (box.x + box.width / 2));
  view.y = Math.round(FRAME.top + height / 2 - view.scale * (box.y + box.height / 2));
  apply();
}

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

const showsAll = () => nodesOf(state.draft).map(node => shortfall(node.at, 0)).every(({ x, y }) => x === 0 && y === 0);

// A net that was all in sight stays so when a panel takes or gives back some room.
new ResizeObserver(() => {
  const showedAll = showsAll(), before = size;
  size = canvas.getBoundingClientRect();
  if (showedAll && (before.width !== size.width || before.height !== size.height)) fit();
}).observe(canvas);
