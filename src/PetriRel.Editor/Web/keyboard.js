// Every key, with the words that the list of keys shows.
import { copy, duplicate, paste } from './clipboard.js';
import { add, candidates, deleteSelection, renameInPlace, selectedNodes, startArc } from './commands.js';
import { makeComponent, selectedBlock, stepInto, stepOut } from './components.js';
import { dialog } from './dialogs.js';
import { html, toast } from './dom.js';
import { elementById } from './drawing.js';
import { chooseFile, save, saveAs } from './files.js';
import { fire, flatName, isPlaying, stepBy } from './game.js';
import { GRID, plus } from './geometry.js';
import { showMenu } from './menu.js';
import { isPlace, nodesOf } from './net.js';
import { cancelGesture, finishArc, isDragging, pointer, stretchArc } from './pointer.js';
import { solve } from './results.js';
import { amend, body, redo, select, setMode, state, undo } from './store.js';
import { canvas, fit, pan, reveal, zoom } from './viewport.js';

/** @typedef {{keys: string[], shown: string, does: string, run: (event: KeyboardEvent) => unknown, inFields?: boolean}} Binding */

/** @type {Record<string, Spot>} */
const ARROWS = { arrowleft: { x: -1, y: 0 }, arrowright: { x: 1, y: 0 }, arrowup: { x: 0, y: -1 }, arrowdown: { x: 0, y: 1 } };

/** @param {NetNode} node */
function visit(node) {
  select([node.id]);
  reveal(node.at);
  stretchArc(node.at);
}

/** @param {number} step */
function visitNext(step) {
  const nodes = candidates();
  const now = nodes.findIndex(node => state.selection.has(node.id)), next = nodes.at(now < 0 ? Math.min(step, 0) : (now + step) % nodes.length);
  if (next) visit(next);
}

async function find() {
  const nodes = candidates(), name = html('input', { list: 'node-names', 'aria-label': 'Name', autofocus: true });
  if (!await dialog('Find a node', [name, html('datalist', { id: 'node-names' }, nodes.map(node => html('option', { value: node.name })))], 'Find')) return;
  const found = nodes.find(node => node.name === name.value) ?? nodes.find(node => node.name.toLowerCase().includes(name.value.toLowerCase()));
  canvas.focus();
  if (found) visit(found);
  else toast(`No node is called '${name.value}'.`);
}

function enter() {
  const [node] = selectedNodes();
  if (pointer.arc && node) finishArc(node);
  else if (isPlaying() && node && !selectedBlock()) fire(flatName(node));
  else open();
}

function open() {
  const block = selectedBlock();
  if (block) stepInto(block);
  else renameInPlace();
}

function showMenuAtSelection() {
  const { left, top, width, height } = (elementById([...state.selection][0]) ?? canvas).getBoundingClientRect();
  showMenu({ x: left + width / 2, y: top + height / 2 });
}

/** @param {KeyboardEvent} event */
function nudge(event) {
  const way = ARROWS[event.key.toLowerCase()], nodes = selectedNodes(), length = event.shiftKey ? 5 * GRID : GRID;
  if (nodes.length === 0) return isPlaying() && way.x ? stepBy(way.x) : pan(-4 * length * way.x, -4 * length * way.y);
  amend(() => {
    for (const node of nodes) node.at = plus(node.at, way, length);
    body().keepsPositions = true;
  }, nudge);
}

/** @param {KeyboardEvent} event */
function setTokens(event) {
  if (!isPlaying()) amend(() => selectedNodes().filter(isPlace).forEach(place => place.value = event.key));
}

/** In the game these keys take back firings, and leave the model alone. @param {KeyboardEvent} event */
function undoOrRedo(event) {
  const isForward = event.shiftKey || event.key.toLowerCase() === 'y';
  if (isPlaying()) stepBy(isForward ? 1 : -1);
  else if (isForward) redo();
  else undo();
}

function escape() {
  if (pointer.arc || isDragging()) cancelGesture();
  else if (state.tool !== 'select') setMode(state.tab);
  else if (state.selection.size > 0) select([]);
  else stepOut();
}

/** @type {Binding[]} */
const BINDINGS = [
  { keys: ['p'], shown: 'P', does: 'Add a place', run: event => add('place', event.shiftKey) },
  { keys: ['t'], shown: 'T', does: 'Add an exponential transition', run: event => add('rate', event.shiftKey) },
  { keys: ['d'], shown: 'D', does: 'Add a transition with any delay', run: event => add('delay', event.shiftKey) },
  { keys: ['i'], shown: 'I', does: 'Add an immediate transition', run: event => add('weight', event.shiftKey) },
  { keys: ['c'], shown: 'C', does: 'Add a component', run: event => add('component', event.shiftKey) },
  { keys: ['ctrl+g'], shown: 'Ctrl+G', does: 'Make a component of the selection', run: () => isPlaying() || makeComponent() },
  { keys: ['a'], shown: 'A', does: 'Start an arc at the selected node', run: () => startArc(false) },
  { keys: ['h'], shown: 'H', does: 'Start an inhibitor arc', run: () => startArc(true) },
  { keys: ['n'], shown: 'N, Shift+N', does: 'Go to the next or the previous node', run: event => visitNext(event.shiftKey ? -1 : 1) },
  { keys: ['/'], shown: '/', does: 'Go to a node by name', run: find },
  { keys: ['enter'], shown: 'Enter', does: 'Rename; step into a component; end an arc; fire in the game', run: enter },
  { keys: ['f2'], shown: 'F2', does: 'Rename', run: renameInPlace },
  { keys: ['contextmenu', 'm'], shown: 'M', does: 'Show the menu', run: showMenuAtSelection },
  { keys: [...'0123456789'], shown: '0 to 9', does: "Set a place's tokens", run: setTokens },
  { keys: Object.keys(ARROWS), shown: 'Arrows', does: 'Move or pan; step in the game', run: nudge },
  { keys: ['delete', 'backspace'], shown: 'Delete', does: 'Delete the selection', run: deleteSelection },
  { keys: ['escape'], shown: 'Esc', does: 'Cancel; leave a field; select nothing; step out', run: escape },
  { keys: ['ctrl+a'], shown: 'Ctrl+A', does: 'Select all', run: () => select(nodesOf(body()).map(node => node.id)) },
  { keys: ['ctrl+d'], shown: 'Ctrl+C, X, V, D', does: 'Copy, cut, paste, duplicate', run: duplicate },
  { keys: ['ctrl+z', 'ctrl+y'], shown: 'Ctrl+Z, Y', does: 'Undo, redo; step in the game', run: undoOrRedo, inFields: true },
  { keys: ['+', '=', '-'], shown: '+, −', does: 'Zoom', run: event => zoom(event.key === '-' ? 0.8 : 1.25) },
  { keys: ['f'], shown: 'F', does: 'Fit the net to the window', run: fit },
  { keys: ['ctrl+enter'], shown: 'Ctrl+Enter', does: 'Solve', run: () => solve({ analyses: [] }), inFields: true },
  { keys: ['ctrl+s'], shown: 'Ctrl+S', does: 'Save; with Shift, under another name', run: event => event.shiftKey ? saveAs() : save(), inFields: true },
  { keys: ['ctrl+o'], shown: 'Ctrl+O', does: 'Open', run: chooseFile, inFields: true },
  { keys: ['?'], shown: '?', does: 'Show this list', run: showKeys },
];

const MOUSE = [
  ['Drag the arrow on a node', 'Draw an arc; on an empty spot it adds a node'],
  ['Drag on the background', 'Select many; Shift+click adds one'],
  ['Double-click', 'Rename; step into a component'],
  ['Right-click', 'Show the menu'],
  ['Drag an arc', 'Bend it'],
  ['Wheel', 'Zoom'],
  ['Drag with Space or the right button', 'Pan'],
  ['Shift+P, T, D, I', 'Add a node with an arc from the selected one, and name it'],
  ['Tab in an expression', 'Complete a name'],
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
  if (isInField() && (key === 'escape' || (key === 'enter' && focused.matches('input[type=text], .code')))) {
    event.preventDefault();
    return canvas.focus();
  }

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
canvas.addEventListener('dblclick', open);

for (const [type, handle] of /** @type {const} */ ([['copy', copy], ['cut', copy], ['paste', paste]])) {
  document.addEventListener(type, event => {
    const copiesText = type !== 'paste' && document.activeElement !== canvas && String(getSelection()) !== '';
    if (!isInField() && !isInDialog() && !copiesText) handle(event);
  });
}
