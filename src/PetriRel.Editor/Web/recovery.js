// Keeps unsaved work in the browser: for this tab over a reload, and for the next start of the editor in this folder.
import { setup } from './api.js';
import { dialog } from './dialogs.js';
import { html, note, toast } from './dom.js';
import { isUnsaved, on, resume, state, work } from './store.js';

const PAUSE_MILLISECONDS = 300;
const MOST_STEPS = 20;
const TAB_KEY = `petrirel ${new URL('.', import.meta.url).pathname}`;

// The number is that of the draft's form, which a later version may change.
const FOLDER_KEY = `petrirel draft 1 ${JSON.stringify(setup.folder)} `;

/** @typedef {import('./store.js').Work & {time: number}} Kept */

// Each tab has a draft of its own, so that two cannot overwrite each other's.
const ownKey = sessionStorage.getItem(`${TAB_KEY} key`) ?? FOLDER_KEY + crypto.randomUUID();
let timer = 0, isKept = true;

/** With as much history as fits. @param {Storage} storage @param {string} key */
const put = (storage, key) => [MOST_STEPS, 0].some(steps => {
  try {
    storage.setItem(key, JSON.stringify({ ...work(steps), time: Date.now() }));
    return true;
  } catch {
    return false;
  }
});

export function keep() {
  if (!state.file.name) return;
  const wasKept = isKept;
  if (!isUnsaved()) localStorage.removeItem(ownKey);
  isKept = [put(sessionStorage, TAB_KEY), !isUnsaved() || put(localStorage, ownKey)].every(Boolean);
  if (wasKept && !isKept) toast('The browser has no room to keep this model, so save often.');
}

/** Takes up what this tab held before a reload. False if there is nothing. */
export function resumeTab() {
  const stored = sessionStorage.getItem(TAB_KEY);
  if (stored) resume(JSON.parse(stored));
  return stored !== null;
}

/** Offers the drafts of the file on show, or any of the folder's if the editor was started on none. Tells whether one was taken. */
export async function offerDrafts() {
  /** @type {[string, Kept][]} */
  const drafts = Object.keys(localStorage).filter(key => key.startsWith(FOLDER_KEY) && key !== ownKey)
    .map(key => [key, JSON.parse(localStorage.getItem(key) ?? '')]);
  const isNamed = state.file.source !== undefined || state.file.isOwn;
  for (const [key, kept] of drafts.sort((a, b) => b[1].time - a[1].time)) {
    if (isNamed && kept.file.isOwn && kept.file.name !== state.file.name) continue;
    const hasChanged = kept.file.name === state.file.name && kept.file.source !== state.file.source;
    const choice = await dialog('Unsaved work was found', [
      html('p', {}, `This browser has kept changes to ${kept.file.name} from ${new Date(kept.time).toLocaleString()}.`),
      hasChanged && html('p', { class: 'warning' }, 'The file has been changed on disk since.'),
      note('Cancel keeps them for later.'),
    ], 'Restore', 'Discard');
    if (choice) localStorage.removeItem(key);
    if (choice === 'Restore') {
      resume(kept);
      keep();
      return true;
    }
  }
  return false;
}

sessionStorage.setItem(`${TAB_KEY} key`, ownKey);
on(['draft', 'file'], () => {
  clearTimeout(timer);

  // A draft that has just been saved must not be offered again.
  timer = setTimeout(keep, isUnsaved() ? PAUSE_MILLISECONDS : 0);
});
addEventListener('pagehide', keep);
