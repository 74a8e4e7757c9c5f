// The draft with its history. The token game keeps its own state, so undo and the game cannot disturb each other.

/** @typedef {'draft' | 'form' | 'selection' | 'check' | 'game' | 'file' | 'mode' | 'opened'} Topic */

const MOST_STEPS = 500;
const MOST_STORED_STEPS = 20;
const MERGE_MILLISECONDS = 1500;
const STORAGE_KEY = `petrirel ${new URL('.', import.meta.url).pathname}`;

export const state = {
  /** @type {Draft} */
  draft: emptyDraft(),
  /** @type {OpenFile} */
  file: { name: '', isOwn: false, warnings: [], saved: '' },
  /** @type {Set<number>} */
  selection: new Set(),
  /** @type {Tab} */
  tab: 'edit',
  /** @type {Tool} */
  tool: 'select',
};

/** @type {Map<Topic, (() => void)[]>} */
const listeners = new Map();
/** @type {string[]} */
let past = [], future = /** @type {string[]} */ ([]);
let current = '', lastId = 0, isStored = true;
let lastStep = { run: /** @type {unknown} */ (undefined), time: 0 };

/** @returns {Draft} */
function emptyDraft() {
  return { parameters: [], places: [], transitions: [], rewards: [], analyses: [], keepsPositions: false, unread: [] };
}

/** @returns {Opened} */
export const untitled = () => ({ name: 'untitled.json', model: { draft: emptyDraft() }, isOwn: false, warnings: [] });

/** @param {Topic[]} topics @param {() => void} listener */
export function on(topics, listener) {
  for (const topic of topics) listeners.set(topic, [...listeners.get(topic) ?? [], listener]);
}

/** Calls each listener once. @param {Topic[]} topics */
export function emit(...topics) {
  for (const listener of new Set(topics.flatMap(topic => listeners.get(topic) ?? []))) listener();
}

export const newId = () => ++lastId;
export const snapshot = () => current;
export const isUnsaved = () => current !== state.file.saved;
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;
export const survivesReload = () => isStored;

/** What the server needs to know of the model. */
export const model = () => ({ draft: state.draft, source: state.file.source });

/** Changes with anything that can change a result, and not with the positions or the words about the model. */
export const meaning = () =>
  JSON.stringify({ ...state.draft, name: '', description: '', keepsPositions: true }, (key, value) => key === 'at' || key === 'bow' ? undefined : value);

/** @param {Draft} draft @returns {Item[]} */
const itemsOf = draft => [
  ...draft.parameters, ...draft.places, ...draft.rewards, ...draft.analyses,
  ...draft.transitions.flatMap(transition => [transition, ...transition.in, ...transition.out, ...transition.inhibit]),
];

/** @param {unknown} run */
function record(run) {
  const next = JSON.stringify(state.draft);
  if (next === current) return;
  if (run === undefined || run !== lastStep.run || Date.now() - lastStep.time > MERGE_MILLISECONDS) past = [...past.slice(1 - MOST_STEPS), current];
  [current, future, lastStep] = [next, [], { run, time: Date.now() }];
}

function pruneSelection() {
  state.selection = new Set(itemsOf(state.draft).map(item => item.id).filter(id => state.selection.has(id)));
}

/** Changes the draft as one step of undo, and rebuilds the forms. @param {(draft: Draft) => void} change */
export function edit(change) {
  change(state.draft);
  record(undefined);
  pruneSelection();
  emit('draft', 'form');
}

/** Changes values and leaves the forms standing. Quick changes of the same run are one step of undo. @param {() => void} change @param {unknown} [run] */
export function amend(change, run) {
  change();
  record(run);
  emit('draft');
}

/** @param {string[]} from @param {string[]} to */
function travel(from, to) {
  const text = from.pop();
  if (text === undefined) return;
  to.push(current);
  [current, state.draft, lastStep.run] = [text, JSON.parse(text), undefined];
  pruneSelection();
  emit('draft', 'form');
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);

/** @param {Iterable<number>} ids */
export function select(ids) {
  const chosen = new Set(ids);
  if (chosen.size === state.selection.size && [...chosen].every(id => state.selection.has(id))) return;
  state.selection = chosen;
  emit('selection');
}

/** @param {Tab} tab @param {Tool} tool */
export function setMode(tab, tool = 'select') {
  const isOtherTab = tab !== state.tab;
  if (!isOtherTab && tool === state.tool) return;
  Object.assign(state, { tab, tool });
  emit('mode');
  if (isOtherTab) emit('form');
}

/** @param {Opened} opened */
export function load({ name, model: { draft, source }, isOwn, warnings }) {
  for (const item of itemsOf(draft)) item.id = newId();
  [current, past, future] = [JSON.stringify(draft), [], []];
  Object.assign(state, { draft, file: { name, source, isOwn, warnings, saved: current }, selection: new Set(), tab: 'edit', tool: 'select' });
  emit('opened', 'draft', 'mode', 'form', 'file');
}

/** Keeps the work in this tab's storage, with as much history as fits. */
export function store() {
  isStored = [MOST_STORED_STEPS, 0].some(steps => {
    try {
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify({ current, file: state.file, lastId, past: steps ? past.slice(-steps) : [] }));
      return true;
    } catch {
      return false;
    }
  });
}

/** Takes up what was stored before a reload. False if there is nothing. */
export function restore() {
  /** @type {{current: string, file: OpenFile, lastId: number, past: string[]} | null} */
  const stored = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? 'null');
  if (!stored) return false;
  ({ current, lastId, past } = stored);
  Object.assign(state, { draft: JSON.parse(current), file: stored.file });
  emit('opened', 'draft', 'mode', 'form', 'file');
  return true;
}
