import { call } from './api.js';
import './bars.js';
import { attempt } from './dialogs.js';
import { byId, refill, toast } from './dom.js';
import { chooseStart, upload } from './files.js';
import { graphPanel } from './graph-panel.js';
import { editPanel } from './inspector.js';
import { nodesOf } from './net.js';
import { playPanel } from './play-panel.js';
import { keep, offerDrafts, resumeTab } from './recovery.js';
import { solvePanel } from './solving.js';
import { isUnsaved, load, on, state, untitled } from './store.js';
import { canvas, fitLegibly } from './viewport.js';
import './watching.js';

/** @type {Record<Tab, () => Child>} */
const PANELS = { edit: editPanel, play: playPanel, graph: graphPanel, solve: solvePanel };

const showPanel = () => refill(byId('panel'), PANELS[state.tab]);

on(['form'], showPanel);
on(['selection'], () => state.tab === 'edit' && showPanel());
on(['game'], () => state.tab === 'play' && showPanel());

// The net is measured, so it must have been drawn first.
on(['opened', 'level'], () => queueMicrotask(fitLegibly));

addEventListener('beforeunload', event => {
  /** @type {HTMLElement | null} */ (document.activeElement)?.blur();
  keep();
  if (state.file.name && isUnsaved()) event.preventDefault();
});

addEventListener('dragover', event => event.dataTransfer?.types.includes('Files') && event.preventDefault());
addEventListener('drop', event => {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  upload(file);
});

if (!resumeTab()) {
  byId('hint').textContent = 'Opening…';
  const opened = await attempt('The model cannot be opened', () => call('start', {})) ?? untitled();
  load(opened);
  canvas.focus();
  if (!await offerDrafts() && !opened.isOwn && nodesOf(state.draft).length === 0 && !document.querySelector('dialog')) chooseStart();
} else if (isUnsaved()) {
  toast('Your unsaved work is back.');
}
canvas.focus();
