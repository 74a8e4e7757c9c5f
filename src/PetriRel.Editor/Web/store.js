// The draft with its history. The token game keeps its own state, so undo and the game cannot disturb each other.

/** @typedef {'draft' | 'form' | 'selection' | 'check' | 'game' | 'file' | 'mode' | 'opened' | 'level' | 'routes'} Topic */

const MOST_STEPS = 500;
const MERGE_MILLISECONDS = 1500;

export const state = {
  /** @type {Draft} */
  draft: emptyDraft(),
  /** @type {OpenFile} */
  file: { name: '', isOwn: false, warnings: [], saved: '' },
  /** The ids of the components stepped into. The first may be that of a template. @type {number[]} */
  path: [],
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
let current = '', lastId = 0;
let lastStep = { run: /** @type {unknown} */ (undefined), time: 0 };

/** @returns {NetBody} */
export function emptyBody() {
  return { parameters: [], places: [], transitions: [], components: [], keepsPositions: false };
}

/** @returns {Draft} */
function emptyDraft() {
  return { ...emptyBody(), templates: [], rewards: [], analyses: [], unread: [] };
}

/** What a component holds; undefined if its template is missing. @param {Component} component @param {Draft} draft */
export const insideOf = (component, draft = state.draft) =>
  component.template === undefined ? component : draft.templates.find(template => template.name === component.template);

/** The model, and then each level of a path as far as it exists. @param {number[]} path */
export function levels(path = state.path) {
  /** @type {Scope[]} */
  const all = [{ body: state.draft }];
  for (const id of path) {
    const outer = all[all.length - 1], component = [...outer.body.components, ...state.draft.templates].find(other => other.id === id);
    const inside = component && insideOf(component);
    if (!inside) break;
    all.push({ body: inside, component, outer });
  }
  return all;
}

export const scope = () => /** @type {Scope} */ (levels().at(-1));

/** The body on the canvas. */
export const body = () => scope().body;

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

/** What the server needs to know of the model. */
export const model = () => ({ draft: state.draft, source: state.file.source });

/** Changes with anything that can change a result, and not with the positions or the words about the model. */
export const meaning = () =>
  JSON.stringify({ ...state.draft, name: '' }, (key, value) => ['at', 'bow', 'description', 'keepsPositions'].includes(key) ? undefined : value);

/** Every item of a body, however deep. @param {Pick<NetBody, 'parameters' | 'places' | 'transitions' | 'components'> & Partial<Draft>} of @returns {Item[]} */
export const itemsOf = of => [
  ...of.parameters, ...of.places, ...of.rewards ?? [], ...of.analyses ?? [],
  ...of.transitions.flatMap(transition => [transition, ...transition.in, ...transition.out, ...transition.inhibit]),
  ...[...of.components, ...of.templates ?? []].flatMap(component => [component, ...component.bind, ...itemsOf(component)]),
];

/** @param {unknown} run */
function record(run) {
  const next = JSON.stringify(state.draft);
  if (next === current) return;
  if (run === undefined || run !== lastStep.run || Date.now() - lastStep.time > MERGE_MILLISECONDS) past = [...past.slice(1 - MOST_STEPS), current];
  [current, future, lastStep] = [next, [], { run, time: Date.now() }];
}

function pruneSelection() {
  state.path = state.path.slice(0, levels().length - 1);
  state.selection = new Set(itemsOf(body()).map(item => item.id).filter(id => state.selection.has(id)));
}

/** Changes the draft as one step of undo, and rebuilds the forms. @param {(shown: NetBody) => void} change Gets the body on the canvas. */
export function edit(change) {
  change(body());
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
  const depth = state.path.length;
  [current, state.draft, lastStep.run] = [text, JSON.parse(text), undefined];
  pruneSelection();
  emit('draft', 'form');
  if (depth !== state.path.length) emit('level');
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

/** Shows another body on the canvas. @param {number[]} path @param {number[]} selected */
export function goTo(path, selected = []) {
  const isOther = String(path) !== String(state.path);
  Object.assign(state, { path, selection: new Set(selected) });
  if (isOther) emit('level', 'form');
  else emit('selection');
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
  Object.assign(state, { draft, file: { name, source, isOwn, warnings, saved: current }, path: [], selection: new Set(), tab: 'edit', tool: 'select' });
  emit('opened', 'draft', 'mode', 'form', 'file');
}

/** @typedef {{current: string, file: OpenFile, lastId: number, past: string[]}} Work */

/** All that is needed to go on later. @param {number} steps How much of the history to include. @returns {Work} */
export const work = steps => ({ current, file: state.file, lastId, past: steps ? past.slice(-steps) : [] });

/** @param {Work} stored */
export function resume(stored) {
  ({ current, lastId, past } = stored);
  future = [];
  Object.assign(state, { draft: JSON.parse(current), file: stored.file, path: [], selection: new Set() });
  emit('opened', 'draft', 'mode', 'form', 'file');
}
