// The bars round the canvas: menu, tools, tabs, the path into components and the list of mistakes.
import { setup } from './api.js';
import { findings } from './checking.js';
import { arrange } from './commands.js';
import { button, byId, counted, fill, html, iconButton, refill } from './dom.js';
import { chooseExport, chooseFile, chooseStart, save, saveAs } from './files.js';
import { game, isPlaying } from './game.js';
import { showKeys } from './keyboard.js';
import { arcsOf, nodesOf } from './net.js';
import { unfolded } from './solving.js';
import { body, canRedo, canUndo, emit, goTo, isUnsaved, levels, on, redo, setMode, state, undo } from './store.js';
import { canvas, fit, reveal, zoom } from './viewport.js';

/** @type {[Tool, string, string][]} */
const TOOLS = [
  ['select', 'Select', 'Esc'], ['pan', 'Pan', 'hold Space'], ['place', 'Place', 'P'], ['rate', 'Exponential transition', 'T'],
  ['delay', 'Transition with any delay', 'D'], ['weight', 'Immediate transition', 'I'], ['component', 'Component', 'C'],
  ['arc', 'Arc', 'A'], ['inhibitor', 'Inhibitor arc', 'H'],
];

/** @type {[Tab, string][]} */
const TABS = [['edit', 'Edit'], ['play', 'Play'], ['graph', 'Graph'], ['solve', 'Solve']];

/** @param {Mistake} mistake */
function goToMistake({ owner, section, path }) {
  goTo(path);
  const node = nodesOf(body()).find(({ id }) => id === owner), arc = arcsOf(body()).find(({ entry }) => entry.id === owner);
  const at = (node ?? arc?.transition)?.at;
  for (const { name } of state.draft.analyses.filter(({ id }) => id === owner)) unfolded.set(name, true);
  goTo(path, at ? [owner] : []);
  setMode(section === 'analyses' ? 'solve' : 'edit');
  emit('form');
  if (at) queueMicrotask(() => reveal(at));
  /** @type {HTMLElement | null | undefined} */ (byId('panel').querySelector('.mistake:not(:empty)')?.parentElement?.querySelector('textarea, input'))?.focus();
}

/** In the game, a component with copies shows one of them. @param {Component} component */
function copyPicker(component) {
  const input = html('input', { type: 'number', min: 1, value: game.copies.get(component.id) ?? 1, 'aria-label': `Copy of ${component.name}` });
  input.addEventListener('input', () => {
    game.copies.set(component.id, input.valueAsNumber || 1);
    emit('game');
  });
  return input;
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

on(['draft', 'file', 'mode', 'level'], () => {
  const { name, isOwn, source } = state.file, status = isUnsaved() ? 'unsaved changes' : isOwn && source ? 'saved' : 'not saved yet';
  [undoButton.disabled, redoButton.disabled] = [!canUndo() || isPlaying(), !canRedo() || isPlaying()];
  document.title = `${isUnsaved() ? '• ' : ''}${name} – PetriRel`;
  fill(byId('file'), html('b', { title: setup.folder }, name), html('span', { class: isUnsaved() && 'unsaved' }, status));
  byId('hint').textContent = nodesOf(body()).length
    ? ''
    : 'Pick a tool on the left and click here, or press P for a place and T for a transition.\nDrag the arrow on a node to draw an arc. New has examples.';
});

on(['draft', 'mode', 'level'], () => {
  byId('path').hidden = state.path.length === 0;
  refill(byId('path'), () => levels().map(({ component }, depth) => [
    depth > 0 && '›',
    button(component?.name ?? 'Model', () => goTo(state.path.slice(0, depth)), { class: 'link', disabled: depth === state.path.length }),
    component?.count !== undefined && (isPlaying() ? ['copy', copyPicker(component)] : `× ${component.count}`),
    component && (component.template !== undefined || state.draft.templates.includes(component))
      && html('span', { class: 'chip' }, `template ${component.template ?? ''}`),
  ]));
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
