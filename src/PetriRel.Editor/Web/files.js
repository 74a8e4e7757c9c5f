// New, open, save and export.
import { call, setup, Unreachable } from './api.js';
import { findings } from './checking.js';
import { attempt, dialog, warnings } from './dialogs.js';
import { html, note, toast } from './dom.js';
import { modelText } from './model-text.js';
import { amend, body, emit, isUnsaved, load, model, snapshot, state, untitled } from './store.js';

const MOST_BYTES = 32 * 1024 * 1024;

const FORMATS = [
  ['.svg', 'SVG', 'A picture of what the canvas shows'],
  ['.json', 'JSON', "PetriRel's own format"],
  ['.pnml', 'PNML', 'For PIPE and other tools'],
  ['.PNPRO', 'GreatSPN', 'A project file'],
  ['.sm', 'PRISM', 'A Markov chain in its language'],
];

/** @param {string} value @param {string} title @param {string} [detail] */
const card = (value, title, detail) => html('button', { class: 'card', value }, html('b', {}, title), detail && html('span', {}, detail));

/** @param {string} ending @param {string} text */
export function download(ending, text) {
  const href = URL.createObjectURL(new Blob([text]));
  html('a', { href, download: state.file.name.replace(/\.json$/i, '') + ending }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The text that the server last wrote has the file's comments, so it is taken if nothing has changed since. */
export const rescue = () => download('.json', findings.file.of === snapshot() && findings.file.text ? findings.file.text : modelText(state.draft));

/** Tells the watcher which changes on disk are the editor's own. */
export const saving = { count: 0, isBusy: false };

/** @param {string} name @returns {Promise<boolean | undefined>} */
const saveTo = name => attempt('The model is not saved', async () => {
  for (let accepted = /** @type {string[]} */ ([]); ;) {
    const sent = snapshot(), file = state.file;
    Object.assign(saving, { count: saving.count + 1, isBusy: true });
    const outcome = await call('save', { name, model: model(), isOwn: file.isOwn && name === file.name, accepted }).finally(() => saving.isBusy = false);
    if (outcome.text !== undefined) {
      const isUnchanged = sent === snapshot();
      Object.assign(file, { name, source: outcome.text, isOwn: true, warnings: [] });
      if (state.draft.unread.length) amend(() => state.draft.unread = []);
      file.saved = isUnchanged ? snapshot() : sent;
      emit('file');
      toast(`Saved ${name}.`);
      return true;
    }
    const choice = await dialog('Before you save', warnings(outcome.warnings), 'Save under another name', 'Save anyway');
    if (choice !== 'Save anyway') return Boolean(choice) && saveAs();
    accepted = outcome.warnings;
  }
});

export async function saveAs() {
  const name = html('input', { 'aria-label': 'File name', value: state.file.name, required: true, autofocus: true });
  name.addEventListener('focus', () => name.select());
  if (!await dialog('Save as', [name, note(`In ${setup.folder}`)], 'Save')) return false;
  return saveTo(/\.json$/i.test(name.value.trim()) ? name.value.trim() : `${name.value.trim()}.json`);
}

export const save = () => state.file.isOwn ? saveTo(state.file.name) : saveAs();

async function mayLeave() {
  const choice = isUnsaved() ? await dialog('Unsaved work', html('p', {}, `${state.file.name} has changes that are not saved.`), 'Save', 'Discard') : 'Discard';
  return choice === 'Discard' || (choice === 'Save' && await save());
}

/** @param {Actions['open']['request']} request */
async function open(request) {
  if (await mayLeave()) await attempt(`${request.name} cannot be opened`, async () => load(await call('open', request)));
}

/** @param {File} file */
export const upload = file => attempt(`${file.name} cannot be opened`, async () => {
  if (file.size > MOST_BYTES) throw new Error(`The file is larger than the limit of ${MOST_BYTES >> 20} MB.`);
  const reader = new FileReader();
  await new Promise((onload, onerror) => Object.assign(reader, { onload, onerror }).readAsDataURL(file));
  await open({ name: file.name, content: String(reader.result).split(',')[1] ?? '' });
});

const list = () => attempt('The folder cannot be read', () => call('list', {}));

export async function chooseStart() {
  const examples = (await list())?.examples;
  const choice = examples && await dialog('Start a model', html('div', { class: 'cards' },
    card('/', 'Empty net', 'Draw from nothing.'),
    examples.map(({ name, title, description }) => card(name, title, description))));
  if (choice && choice !== '/') await open({ name: choice, isExample: true });
  else if (choice && await mayLeave()) load(untitled());
}

export async function chooseFile() {
  const files = (await list())?.files;
  const picker = html('input', { type: 'file' });
  picker.addEventListener('change', () => picker.files?.[0] && upload(picker.files[0]));
  const choice = files && await dialog('Open', [
    note(files.length ? `In ${setup.folder}` : `There is no model in ${setup.folder}`),
    html('div', { class: 'cards' }, files.map(name => card(name, name)), card('/', 'Another file…', 'JSON, PNML, PIPE, GreatSPN, ORIS or a fault tree')),
  ]);
  if (choice === '/') picker.click();
  else if (choice) await open({ name: choice });
}

export async function chooseExport() {
  const extension = await dialog('Export', html('div', { class: 'cards' }, FORMATS.map(([value, title, detail]) => card(value, title, detail))));
  if (!extension) return;
  await attempt('The model is not exported', async () => {
    if (extension === '.json') {
      return call('check', model())
        .then(({ text }) => download(extension, text), problem => problem instanceof Unreachable ? rescue() : Promise.reject(problem));
    }
    const { text, notes } = await call('export', { model: model(), extension, body: state.path.length ? body() : undefined });
    download(extension, text);
    if (notes.length) dialog('About the exported file', warnings(notes));
  });
}
