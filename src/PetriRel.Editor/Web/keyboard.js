// Every key, with the words that the list of keys shows.
import { copy, duplicate, paste } from './clipboard.js';
import { dialog } from './dialogs.js';
import { byId, html, toast } from './dom.js';
import { chooseFile, save, saveAs } from './files.js';
import { fire, isPlaying, stepBy } from './game.js';
import { distance, GRID, plus, snapped } from './geometry.js';
import { addNode, isPlace, nodesOf, remove } from './net.js';
import { cancelGesture, finishArc, isDragging, pointer, stretchArc } from './pointer.js';
import { solve } from './solving.js';
import { amend, edit, redo, select, setMode, state, undo } from './store.js';
import { canvas, centre, fit, pan, reveal, zoom } from './viewport.js';

/** @typedef {{keys: string[], shown: string, does: string, run: (event: KeyboardEvent) => unknown, inFields?: boolean}} Binding */

const NODE_SPACING = 120;

/** @type {Record<string, Spot>} */
const ARROWS = { arrowleft: { x: -1, y: 0 }, arrowright: { x: 1, y: 0 }, arrowup: { x: 0, y: -1 }, arrowdown: { x: 0, y: 1 } };

const selectedNodes = () => nodesOf(state.draft).filter(node => state.selection.has(node.id));

/** @param {NetNode} node */
function visit(node) {
  select([node.id]);
  reveal(node.at);
  stretchArc(node.at);
}

/** Under the mouse, or else beside the selected node. @param {'place' | Timing} kind */
function add(kind) {
  const last = selectedNodes().at(-1);
  let at = snapped(pointer.at ?? (last ? plus(last.at, { x: NODE_SPACING, y: 0 }) : centre()));
  while (nodesOf(state.draft).some(node => distance(node.at, at) < 40)) at = plus(at, { x: 0, y: NODE_SPACING });
  pointer.at = null;
  setMode('edit');
  edit(draft => state.selection = new Set([addNode(draft, kind, at).id]));
  reveal(at);
}

/** @param {boolean} inhibits */
function startArc(inhibits) {
  const [from, ...others] = selectedNodes();
  if (!from || others.length) return setMode('edit', inhibits ? 'inhibitor' : 'arc');
  setMode('edit');
  pointer.arc = { from, inhibits };
  toast('Click where the arc ends, or go there with N and press Enter.');
}

/** @param {number} step */
function visitNext(step) {
  const from = pointer.arc?.from, nodes = nodesOf(state.draft).filter(node => !from || isPlace(node) !== isPlace(from));
  const now = nodes.findIndex(node => state.selection.has(node.id)), next = nodes.at(now < 0 ? Math.min(step, 0) : (now + step) % nodes.length);
  if (next) visit(next);
}

async function find() {
  const nodes = nodesOf(state.draft), name = html('input', { list: 'node-names', 'aria-label': 'Name', autofocus: true });
  if (!await dialog('Find a node', [name, html('datalist', { id: 'node-names' }, nodes.map(node => html('option', { value: node.name })))], 'Find')) return;
  const found = nodes.find(node => node.name === name.value) ?? nodes.find(node => node.name.toLowerCase().includes(name.value.toLowerCase()));
  canvas.focus();
  if (found) visit(found);
  else toast(`No node is called '${name.value}'.`);
}

function enter() {
  const [node] = selectedNodes();
  if (pointer.arc && node) finishArc(node);
  else if (isPlaying() && node) fire(node.id);
  else editSelected();
}

function editSelected() {
  if (isPlaying() || state.selection.size !== 1) return;
  setMode('edit', state.tool);
  byId('panel').querySelector('input')?.select();
}

/** @param {KeyboardEvent} event */
function nudge(event) {
  const way = ARROWS[event.key.toLowerCase()], nodes = selectedNodes(), length = event.shiftKey ? 5 * GRID : GRID;
  if (nodes.length === 0) return isPlaying() && way.x ? stepBy(way.x) : pan(-4 * length * way.x, -4 * length * way.y);
  amend(() => {
    for (const node of nodes) node.at = plus(node.at, way, length);
    state.draft.keepsPositions = true;
  }, nudge);
}

/** @param {KeyboardEvent} event */
function setTokens(event) {
  if (!isPlaying()) amend(() => selectedNodes().filter(isPlace).forEach(place => place.value = event.key));
}

/** @param {KeyboardEvent} event */
const undoOrRedo = event => event.shiftKey || event.key.toLowerCase() === 'y' ? redo() : undo();

function escape() {
  if (pointer.arc || isDragging()) cancelGesture();
  else if (state.tool !== 'select') setMode(state.tab);
  else select([]);
}

/** @type {Binding[]} */
const BINDINGS = [
  { keys: ['p'], shown: 'P', does: 'Add a place', run: () => add('place') },
  { keys: ['t'], shown: 'T', does: 'Add an exponential transition', run: () => add('rate') },
  { keys: ['d'], shown: 'D', does: 'Add a transition with any delay', run: () => add('delay') },
  { keys: ['i'], shown: 'I', does: 'Add an immediate transition', run: () => add('weight') },
  { keys: ['a'], shown: 'A', does: 'Start an arc at the selected node', run: () => startArc(false) },
  { keys: ['h'], shown: 'H', does: 'Start an inhibitor arc', run: () => startArc(true) },
  { keys: ['n'], shown: 'N, Shift+N', does: 'Go to the next or the previous node', run: event => visitNext(event.shiftKey ? -1 : 1) },
  { keys: ['/'], shown: '/', does: 'Go to a node by name', run: find },
  { keys: ['enter', 'f2'], shown: 'Enter', does: 'Rename; end an arc; fire in the game', run: enter },
  { keys: [...'0123456789'], shown: '0 to 9', does: "Set a place's tokens", run: setTokens },
  { keys: Object.keys(ARROWS), shown: 'Arrows', does: 'Move or pan; step in the game', run: nudge },
  { keys: ['delete', 'backspace'], shown: 'Delete', does: 'Delete the selection', run: () => isPlaying() || edit(draft => remove(draft, state.selection)) },
  { keys: ['escape'], shown: 'Esc', does: 'Cancel; leave a field; select nothing', run: escape },
  { keys: ['ctrl+a'], shown: 'Ctrl+A', does: 'Select all', run: () => select(nodesOf(state.draft).map(node => node.id)) },
  { keys: ['ctrl+d'], shown: 'Ctrl+C, X, V, D', does: 'Copy, cut, paste, duplicate', run: duplicate },
  { keys: ['ctrl+z', 'ctrl+y'], shown: 'Ctrl+Z, Y', does: 'Undo, redo', run: undoOrRedo, inFields: true },
  { keys: ['+', '=', '-'], shown: '+, −', does: 'Zoom', run: event => zoom(event.key === '-' ? 0.8 : 1.25) },
  { keys: ['f'], shown: 'F', does: 'Fit the net to the window', run: fit },
  { keys: ['ctrl+enter'], shown: 'Ctrl+Enter', does: 'Solve', run: () => solve([]), inFields: true },
  { keys: ['ctrl+s'], shown: 'Ctrl+S', does: 'Save; with Shift, under another name', run: event => event.shiftKey ? saveAs() : save(), inFields: true },
  { keys: ['ctrl+o'], shown: 'Ctrl+O', does: 'Open', run: chooseFile, inFields: true },
  { keys: ['?'], shown: '?', does: 'Show this list', run: showKeys },
];

const MOUSE = [
  ['Drag the arrow on a node', 'Draw an arc; on an empty spot it adds a node'],
  ['Drag on the background', 'Select many; Shift+click adds one'],
  ['Drag an arc', 'Bend it'],
  ['Wheel', 'Zoom'],
  ['Drag with Space or the right button', 'Pan'],
];

export function showKeys() {
  const lines = [...MOUSE, ...BINDINGS.map(({ shown, does }) => [shown, does])];
  dialog('Mouse and keys', html('dl', { class: 'keys' }, lines.map(([how, does]) => html('div', {}, html('dt', {}, how), html('dd', {}, does)))));
}

const isInField = () => Boolean(document.activeElement?.matches('input, textarea, select'));
const isInDialog = () => Boolean(document.querySelector('dialog[open]'));

document.addEventListener('keydown', event => {
  if (isInDialog() || event.isComposing) return;
  const key = `${(event.ctrlKey || event.metaKey) && !event.altKey ? 'ctrl+' : ''}${event.key?.toLowerCase()}`;
  const focused = /** @type {HTMLElement} */ (document.activeElement);
  if (isInField() && (key === 'escape' || (key === 'enter' && focused.matches('input[type=text]')))) return canvas.focus();

  // Enter and Space belong to a button that has the focus, and the arrows to a panel that scrolls.
  const isOnNet = focused === canvas || focused === document.body;
  if (!isOnNet && (key === 'enter' || key === ' ' || (key in ARROWS && !isPlaying()))) return;
  if (key === ' ') pointer.holdsSpace = true;
  const binding = BINDINGS.find(({ keys }) => keys.includes(key));
  if (!binding || event.altKey || (isInField() && !binding.inFields) || (isDragging() && key !== 'escape')) return;
  event.preventDefault();
  if (isInField()) {
    // This commits a name that is being typed.
    focused.blur();
    focused.focus();
  } else if (!binding.inFields && !isPlaying()) {
    canvas.focus({ preventScroll: true });
  }
  binding.run(event);
});

document.addEventListener('keyup', () => pointer.holdsSpace = false);
canvas.addEventListener('dblclick', editSelected);

for (const [type, handle] of /** @type {const} */ ([['copy', copy], ['cut', copy], ['paste', paste]])) {
  document.addEventListener(type, event => {
    const copiesText = type !== 'paste' && document.activeElement !== canvas && String(getSelection()) !== '';
    if (!isInField() && !isInDialog() && !copiesText) handle(event);
  });
}
