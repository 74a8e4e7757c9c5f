// The bars round the canvas: menu, tools, tabs and the list of mistakes.
import { call, setup } from './api.js';
import { findings } from './checking.js';
import { attempt } from './dialogs.js';
import { button, byId, counted, fill, html, iconButton, refill } from './dom.js';
import { chooseExport, chooseFile, chooseStart, save, saveAs } from './files.js';
import { isPlaying } from './game.js';
import { showKeys } from './keyboard.js';
import { arcsOf, nodesOf } from './net.js';
import { unfolded } from './solving.js';
import { amend, canRedo, canUndo, emit, isUnsaved, on, redo, select, setMode, state, undo } from './store.js';
import { canvas, fit, reveal, zoom } from './viewport.js';

/** @type {[Tool, string, string][]} */
const TOOLS = [
  ['select', 'Select', 'Esc'], ['pan', 'Pan', 'hold Space'], ['place', 'Place', 'P'], ['rate', 'Exponential transition', 'T'],
  ['delay', 'Transition with any delay', 'D'], ['weight', 'Immediate transition', 'I'], ['arc', 'Arc', 'A'], ['inhibitor', 'Inhibitor arc', 'H'],
];

/** @type {[Tab, string][]} */
const TABS = [['edit', 'Edit'], ['play', 'Play'], ['graph', 'Graph'], ['solve', 'Solve']];

const arrange = () => attempt('The net cannot be laid out', async () => {
  const ids = nodesOf(state.draft).map(node => node.id), spots = nodesOf(await call('arrange', state.draft)).map(node => node.at);
  amend(() => {
    for (const node of nodesOf(state.draft)) node.at = spots[ids.indexOf(node.id)] ?? node.at;
    for (const { entry } of arcsOf(state.draft)) delete entry.bow;
    state.draft.keepsPositions = true;
  });
  fit();
});

/** @param {Mistake} mistake */
function goToMistake({ owner, section }) {
  const node = nodesOf(state.draft).find(({ id }) => id === owner), arc = arcsOf(state.draft).find(({ entry }) => entry.id === owner);
  const at = (node ?? arc?.transition)?.at;
  if (section === 'analyses') unfolded.set(owner, true);
  select(at ? [owner] : []);
  setMode(section === 'analyses' ? 'solve' : 'edit');
  emit('form');
  if (at) reveal(at);
  byId('panel').querySelector('.mistake:not(:empty)')?.parentElement?.querySelector('input')?.focus();
}

// These buttons are made once: one that was replaced between the press and the release of the mouse would miss its click.
const undoButton = iconButton('undo', 'Undo', undo), redoButton = iconButton('redo', 'Redo', redo);
const toolButtons = TOOLS.map(([tool, label, key]) => iconButton(tool, label, () => {
  setMode(tool === 'select' || tool === 'pan' ? state.tab : 'edit', tool);
  canvas.focus();
}, { title: `${label} (${key})` }));
const tabButtons = TABS.map(([tab, label]) => button(label, () => setMode(tab), { role: 'tab' }));

fill(byId('menu'),
  button('New', chooseStart), button('Open', chooseFile), button('Save', save), button('Save as', saveAs), button('Export', chooseExport),
  undoButton, redoButton);
fill(byId('help'), button('Keys', showKeys));
fill(byId('tools'), toolButtons);
fill(byId('tabs'), tabButtons);
fill(byId('zoom'),
  iconButton('arrange', 'Lay out automatically', arrange),
  iconButton('minus', 'Zoom out', () => zoom(0.8)),
  iconButton('plus', 'Zoom in', () => zoom(1.25)),
  iconButton('fit', 'Fit to the window', fit));

on(['draft', 'file'], () => {
  const { name, isOwn, source } = state.file, status = isUnsaved() ? 'unsaved changes' : isOwn && source ? 'saved' : 'not saved yet';
  [undoButton.disabled, redoButton.disabled] = [!canUndo(), !canRedo()];
  document.title = `${isUnsaved() ? '• ' : ''}${name} – PetriRel`;
  fill(byId('file'), html('b', { title: setup.folder }, name), html('span', { class: isUnsaved() && 'unsaved' }, status));
  byId('hint').textContent = nodesOf(state.draft).length
    ? ''
    : 'Pick a tool on the left and click here, or press P for a place and T for a transition.\nDrag the arrow on a node to draw an arc. New has examples.';
});

on(['mode'], () => {
  toolButtons.forEach((element, index) => element.setAttribute('aria-pressed', String(TOOLS[index][0] === state.tool)));
  tabButtons.forEach((element, index) => element.setAttribute('aria-selected', String(TABS[index][0] === state.tab)));
  Object.assign(document.body.dataset, { tab: state.tab, tool: state.tool, playing: isPlaying() });
});

on(['check', 'opened'], () => {
  const { mistakes } = findings, list = byId('mistakes');
  list.hidden = mistakes.length === 0;
  refill(list, () => [
    html('summary', {}, html('b', {}, counted(mistakes.length, 'mistake')), html('span', {}, mistakes[0]?.message)),
    html('div', {}, mistakes.map(mistake =>
      button([mistake.item && html('code', {}, mistake.item), html('span', {}, mistake.message)], () => goToMistake(mistake), { class: 'row' }))),
  ]);
});

/** @param {HTMLElement} edge @param {(event: PointerEvent) => void} resize */
function draggable(edge, resize) {
  edge.addEventListener('pointerdown', event => edge.setPointerCapture(event.pointerId));
  edge.addEventListener('pointermove', event => edge.hasPointerCapture(event.pointerId) && resize(event));
}

draggable(byId('panel-edge'), event =>
  document.body.style.setProperty(state.tab === 'graph' ? '--graph-width' : '--panel-width', `${innerWidth - event.clientX}px`));
draggable(byId('dock-edge'), event => document.body.style.setProperty('--dock-height', `${innerHeight - event.clientY}px`));
