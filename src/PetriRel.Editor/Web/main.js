import { call } from './api.js';
import './bars.js';
import { attempt } from './dialogs.js';
import { byId, refill, toast } from './dom.js';
import { chooseStart, upload } from './files.js';
import { graphPanel } from './graph-panel.js';
import { editPanel } from './inspector.js';
import { nodesOf } from './net.js';
import { playPanel } from './play-panel.js';
import { solvePanel } from './solving.js';
import { isUnsaved, load, on, restore, state, store, survivesReload, untitled } from './store.js';
import { canvas, fit } from './viewport.js';

const STORE_PAUSE_MILLISECONDS = 400;

/** @type {Record<Tab, () => Child>} */
const PANELS = { edit: editPanel, play: playPanel, graph: graphPanel, solve: solvePanel };

const showPanel = () => refill(byId('panel'), PANELS[state.tab]);

on(['form'], showPanel);
on(['selection'], () => state.tab === 'edit' && showPanel());
on(['game'], () => state.tab === 'play' && showPanel());

// The net is measured, so it must have been drawn first.
on(['opened'], () => queueMicrotask(fit));

let storeTimer = 0;
on(['draft', 'file'], () => {
  clearTimeout(storeTimer);
  storeTimer = setTimeout(() => {
    const survived = survivesReload();
    store();
    if (survived && !survivesReload()) toast('The browser cannot keep this model over a reload, so save often.');
  }, STORE_PAUSE_MILLISECONDS);
});

addEventListener('beforeunload', event => {
  /** @type {HTMLElement | null} */ (document.activeElement)?.blur();
  if (!state.file.name) return;
  store();
  if (isUnsaved()) event.preventDefault();
});

addEventListener('dragover', event => event.dataTransfer?.types.includes('Files') && event.preventDefault());
addEventListener('drop', event => {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  upload(file);
});

if (!restore()) {
  byId('hint').textContent = 'Opening…';
  const opened = await attempt('The model cannot be opened', () => call('start', {})) ?? untitled();
  load(opened);
  if (!opened.isOwn && nodesOf(state.draft).length === 0 && !document.querySelector('dialog')) chooseStart();
} else if (isUnsaved()) {
  toast('Your unsaved work is back.');
} else if (state.file.isOwn && state.file.source) {
  // With nothing to lose, a reload shows the file as it now is on disk.
  const opened = await attempt('The file cannot be read again', () => call('open', { name: state.file.name }));
  if (opened && opened.model.source !== state.file.source && !isUnsaved()) load(opened);
}
canvas.focus();
