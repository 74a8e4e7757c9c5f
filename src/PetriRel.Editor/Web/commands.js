// What the keys, the buttons and the right-click menu do to the canvas.
import { attempt } from './dialogs.js';
import { byId, toast } from './dom.js';
import { elementById } from './drawing.js';
import { nameInput } from './fields.js';
import { isPlaying } from './game.js';
import { distance, plus, snapped } from './geometry.js';
import { addNode, arcsOf, canJoin, connect, isBlock, isPlace, nodesOf, remove } from './net.js';
import { pointer } from './pointer.js';
import { arrangement } from './routes.js';
import { amend, body, edit, setMode, state } from './store.js';
import { centre, fitLegibly, reveal } from './viewport.js';

const NODE_SPACING = 130;

export const selectedNodes = () => nodesOf(body()).filter(node => state.selection.has(node.id));

/** The spot wanted, or the first free one below it. @param {Spot} wanted */
export function freeSpot(wanted = centre()) {
  let at = snapped(wanted);
  while (nodesOf(body()).some(node => distance(node.at, at) < (isBlock(node) ? 90 : 40))) at = plus(at, { x: 0, y: NODE_SPACING });
  return at;
}

/**
 * Under the mouse, or else beside the selected node.
 * @param {'place' | Timing | 'component'} kind @param {boolean} joins Whether to draw an arc from the selected node, and ask for a name.
 */
export function add(kind, joins = false) {
  const last = selectedNodes().at(-1), beside = last && plus(last.at, { x: NODE_SPACING, y: 0 });
  const at = freeSpot((joins ? beside : undefined) ?? pointer.at ?? beside);
  pointer.at = null;
  setMode('edit');
  edit(shown => {
    const node = addNode(shown, kind, at);
    if (joins && last) connect(last, node, false);
    state.selection = new Set([node.id]);
  });
  reveal(at);
  if (joins) renameInPlace();
}

/** @param {boolean} inhibits */
export function startArc(inhibits) {
  const [from, ...others] = selectedNodes();
  if (!from || others.length || isBlock(from)) return setMode('edit', inhibits ? 'inhibitor' : 'arc');
  setMode('edit');
  pointer.arc = { from, inhibits };
  toast('Click where the arc ends, or go there with N or / and press Enter.');
}

/** The nodes that N visits: all, or those at which the waiting arc can end. */
export const candidates = () => nodesOf(body()).filter(node => !pointer.arc || canJoin(pointer.arc.from, node));

export const deleteSelection = () => isPlaying() || edit(shown => remove(shown, state.selection));

/** Puts a field over the name of the selected node. An arc has no name, so the panel's first field serves. */
export function renameInPlace() {
  if (isPlaying() || state.selection.size !== 1) return;
  setMode('edit', state.tool);
  const [node] = selectedNodes(), box = node && elementById(node.id)?.querySelector('.name')?.getBoundingClientRect();
  if (!box) return byId('panel').querySelector('textarea')?.select();
  const input = nameInput('New name', isPlace(node) ? 'places' : isBlock(node) ? 'components' : 'transitions', node);
  Object.assign(input, { className: 'in-place' }).style.cssText = `left: ${box.left + box.width / 2}px; top: ${box.top + box.height / 2}px`;
  input.addEventListener('keydown', event => event.key === 'Escape' && (input.value = node.name));
  input.addEventListener('blur', () => input.remove());
  document.body.append(input);
  input.focus();
  input.select();
}

export const arrange = () => attempt('The net cannot be laid out', async () => {
  const spots = await arrangement();
  amend(() => {
    for (const node of nodesOf(body())) node.at = spots.get(node.id) ?? node.at;
    for (const { entry } of arcsOf(body())) delete entry.bow;
    body().keepsPositions = true;
  });
  fitLegibly();
});
