// Has the library check the draft shortly after each change, and finds the item that each mistake belongs to.
import { call, messageOf, Unreachable } from './api.js';
import { SIDES } from './scopes.js';
import { emit, model, on, snapshot, state } from './store.js';

const PAUSE_MILLISECONDS = 120;

/** @type {Section[]} */
const SECTIONS = ['parameters', 'places', 'transitions', 'components', 'templates', 'rewards', 'analyses'];

export const findings = {
  /** @type {Mistake[]} */
  mistakes: [],
  /** Initial tokens by the id of their place. @type {Map<number, number | null>} */
  tokens: new Map(),
  /** @type {Map<string, string>} */
  parameters: new Map(),
  /** The model's file as of the last check that reached the server, and the draft that it was written from. */
  file: { text: '', of: '' },
};

/** A name may hold dots, so the longest one that fits is meant. @template {Item} T @param {T[]} items @param {string} path */
function owner(items, path) {
  const found = items.filter(({ name }) => path === name || path.startsWith(`${name}.`)).sort((a, b) => b.name.length - a.name.length).at(0);
  return found && { item: found, field: path.slice(found.name.length + 1) };
}

/**
 * @param {string} rest The mistake's item, from this body on. @param {NetBody & Partial<Draft>} within @param {number[]} path
 * @returns {Omit<Mistake, 'message'>}
 */
function locate(rest, within, path) {
  const section = SECTIONS.find(name => rest.startsWith(`${name}.`));
  const found = section && owner(/** @type {Item[]} */ (within[section] ?? []), rest.slice(section.length + 1));
  if (!found) return { owner: 'id' in within ? Number(within.id) : 0, path, field: rest };
  const { item, field } = found, block = /** @type {Component} */ (item);

  // A count, and what stands beside a template, is edited on the block and not inside it.
  const isInside = section === 'templates' || (section === 'components' && block.template === undefined && !/^(count|bind|$)/.test(field));
  if (isInside) return locate(field, block, [...path, item.id]);
  const side = section === 'transitions' && SIDES.find(name => field.startsWith(`${name}.`));
  const arc = side && owner(/** @type {Transition} */ (item)[side], field.slice(side.length + 1));
  return { section, path, owner: (arc || found).item.id, field: (arc || found).field };
}

let timer = 0;

async function check() {
  const asked = snapshot();
  /** @type {Checked | null} */
  const checked = await call('check', model())
    .catch(problem => problem instanceof Unreachable ? null : { text: '', mistakes: [{ message: messageOf(problem) }], parameters: [], tokens: [] });
  if (!checked || asked !== snapshot()) return;
  findings.file = { text: checked.text, of: asked };
  /** @type {Checked['mistakes']} */
  const mistakes = [...state.draft.unread.map(message => ({ message })), ...checked.mistakes];
  findings.mistakes = mistakes.map(mistake => ({ ...mistake, ...locate(mistake.item ?? '', state.draft, []) }));
  findings.tokens = new Map(state.draft.places.map((place, index) => [place.id, checked.tokens[index]]));
  findings.parameters = new Map(checked.parameters.map(({ name, value }) => [name, value]));
  emit('check');
}

on(['opened'], () => findings.mistakes = []);
on(['draft'], () => {
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE_MILLISECONDS);
});
