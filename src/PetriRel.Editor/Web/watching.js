// Notices when the file changes on disk, and when the server stops.
import { call, Unreachable } from './api.js';
import { attempt } from './dialogs.js';
import { button, byId, fill, html, toast } from './dom.js';
import { rescue, saving } from './files.js';
import { isUnsaved, load, on, setMode, state } from './store.js';

const PAUSE_MILLISECONDS = 1500;

/** @type {string | undefined} */
let stamp;
let isLooking = false;

/** @param {string} [text] @param {Child[]} buttons */
function showBanner(text, ...buttons) {
  const banner = byId('banner');
  banner.hidden = !text;
  if (banner.firstChild?.textContent !== text) fill(banner, text && html('span', {}, text), buttons);
}

/** @param {() => boolean} isWanted Asked again once the file is read, since the user may have typed meanwhile. */
const reload = isWanted => attempt(`${state.file.name} cannot be read again`, async () => {
  const { tab, file } = state, opened = await call('open', { name: file.name });
  if (file !== state.file || !isWanted()) return void (stamp = undefined);
  load(opened);
  setMode(tab);
  toast(`${file.name} has changed on disk, and is shown as it now is.`);
});

async function look() {
  const { file } = state, { source } = file, saves = saving.count;
  const answer = await call('watch', { name: file.name, stamp }).catch(problem => problem instanceof Unreachable ? null : { stamp, text: undefined });
  if (!answer) {
    return showBanner(
      "The editor's server has stopped. Your work is kept in this browser, and is offered when you run 'petrirel edit' in this folder again.",
      button('Download the model', rescue));
  }

  // What the editor itself writes is no change.
  if (file !== state.file || saving.isBusy || saves !== saving.count) return;
  stamp = answer.stamp;
  if (answer.text === undefined) return;
  if (!file.isOwn || answer.text === source || (source === undefined && !answer.text.trim())) return showBanner();
  showBanner(`${file.name} has been changed on disk.`,
    button('Load it, and drop my changes', () => reload(() => true)), button('Keep mine', () => showBanner()));
  if (!isUnsaved() && !document.activeElement?.matches('input') && !document.querySelector('dialog[open]')) await reload(() => !isUnsaved());
}

async function watch() {
  if (isLooking || document.hidden || !state.file.name) return;
  isLooking = true;
  await look().finally(() => isLooking = false);
}

on(['file'], () => {
  stamp = undefined;
  showBanner();
});
setInterval(watch, PAUSE_MILLISECONDS);
addEventListener('focus', watch);
