// Has the library check the draft shortly after each change, and finds the item that each mistake belongs to.
import { call, messageOf } from './api.js';
import { SIDES } from './net.js';
import { emit, model, on, snapshot, state } from './store.js';

const PAUSE_MILLISECONDS = 120;

/** @type {Section[]} */
const SECTIONS = ['parameters', 'places', 'transitions', 'rewards', 'analyses'];

export const findings = {
  /** @type {Mistake[]} */
  mistakes: [],
  /** Initial tokens by the id of their place. @type {Map<number, number | null>} */
  tokens: new Map(),
  /** @type {Map<string, string>} */
  parameters: new Map(),
  /** The model's file as of the last check that reached the server. */
  text: '',
};

/** A name may hold dots, so the longest one that fits is meant. @template {Item} T @param {T[]} items @param {string} path */
function owner(items, path) {
  const found = items.filter(({ name }) => path === name || path.startsWith(`${name}.`)).sort((a, b) => b.name.length - a.name.length).at(0);
  return found && { item: found, field: path.slice(found.name.length + 1) };
}

/** @param {{item?: string, message: string}} mistake @returns {Mistake} */
function located(mistake) {
  const path = mistake.item ?? '', section = SECTIONS.find(name => path.startsWith(`${name}.`));
  const found = section && owner(/** @type {Item[]} */ (state.draft[section]), path.slice(section.length + 1));
  if (!found) return { ...mistake, owner: 0, field: path };
  const side = section === 'transitions' && SIDES.find(name => found.field.startsWith(`${name}.`));
  const arc = side && owner(/** @type {Transition} */ (found.item)[side], found.field.slice(side.length + 1));
  return { ...mistake, section, owner: (arc || found).item.id, field: (arc || found).field };
}

let timer = 0;

async function check() {
  const asked = snapshot();
  /** @type {Checked} */
  const checked = await call('check', model())
    .catch(problem => ({ text: findings.text, mistakes: [{ message: messageOf(problem) }], parameters: [], tokens: [] }));
  if (asked !== snapshot()) return;
  findings.text = checked.text;
  findings.mistakes = [...state.draft.unread.map(message => ({ message })), ...checked.mistakes].map(located);
  findings.tokens = new Map(state.draft.places.map((place, index) => [place.id, checked.tokens[index]]));
  findings.parameters = new Map(checked.parameters.map(({ name, value }) => [name, value]));
  emit('check');
}

on(['opened'], () => findings.mistakes = []);
on(['draft'], () => {
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE_MILLISECONDS);
});
