// Zooming and panning.
import { byId } from './dom.js';
import { bounds } from './geometry.js';
import { nodesOf } from './net.js';
import { state } from './store.js';

const LEAST_SCALE = 0.03;
const MOST_SCALE = 4;
const MOST_FITTED_SCALE = 1.4;
const DOT_SPACING = 20;

// In pixels of the screen, for the floating bars, and of the net, for the captions.
const FRAME = { left: 64, top: 24, right: 16, bottom: 36 };
const CAPTION = { x: 50, y: 50 };

export const canvas = byId('canvas');

const view = { x: 0, y: 0, scale: 1 };
let size = canvas.getBoundingClientRect();

function apply() {
  byId('world').setAttribute('transform', `translate(${view.x} ${view.y}) scale(${view.scale})`);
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
  const nodes = nodesOf(state.draft), box = bounds(nodes.length ? nodes.map(node => node.at) : [{ x: 300, y: 200 }]);
  const width = size.width - FRAME.left - FRAME.right, height = size.height - FRAME.top - FRAME.bottom;
  const tightest = Math.min(width / (box.right - box.left + 2 * CAPTION.x), height / (box.bottom - box.top + 2 * CAPTION.y));
  view.scale = nodes.length ? Math.max(LEAST_SCALE, Math.min(MOST_FITTED_SCALE, tightest)) : 1;
  view.x = Math.round(FRAME.left + (width - view.scale * (box.left + box.right)) / 2);
  view.y = Math.round(FRAME.top + (height - view.scale * (box.top + box.bottom)) / 2);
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

/** @param {number} margin */
const showsAll = margin => nodesOf(state.draft).map(node => shortfall(node.at, margin)).every(({ x, y }) => x === 0 && y === 0);

// A net that was all in sight stays so when a panel takes or gives back some room.
new ResizeObserver(() => {
  const showedAll = showsAll(0);
  size = canvas.getBoundingClientRect();
  if (showedAll) fit();
}).observe(canvas);
