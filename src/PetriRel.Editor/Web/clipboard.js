// Copy and paste, through the system's clipboard, so that a part can move to another model.
import { counted, toast } from './dom.js';
import { mentions } from './expressions.js';
import { isPlaying } from './game.js';
import { bounds, distance, plus, snapped } from './geometry.js';
import { expressionsOf, freeName, isBlock, nodesOf, remove } from './net.js';
import { pointer } from './pointer.js';
import { rename } from './renaming.js';
import { SIDES } from './scopes.js';
import { body, edit, insideOf, itemsOf, levels, newId, setMode, state } from './store.js';
import { reveal } from './viewport.js';

const HEADING = 'PetriRel part of a net\n';
const SHIFT = { x: 40, y: 40 };

/** The parameters that the canvas can see, the nearest first. */
const visibleParameters = () => levels().reverse().flatMap(level => level.body.parameters);

/** @param {NetBody & Partial<Component>} of @returns {string[]} */
const textsOf = of => [
  of.up ?? '', of.count ?? '', ...[...of.parameters, ...of.places].map(entry => entry.value), ...of.transitions.flatMap(expressionsOf),
  ...of.components.flatMap(textsOf),
];

/** The selected nodes as a small model, with the parameters and templates that they need. @returns {Draft | null} */
function selectedPart() {
  /** @template {Item} T @param {T[]} items */
  const chosen = items => items.filter(item => state.selection.has(item.id));
  const { places, transitions, components } = body(), parameters = visibleParameters();
  const part = { parameters: [], places: chosen(places), transitions: chosen(transitions), components: chosen(components), keepsPositions: true };
  const inner = new Set(part.components);
  for (const component of inner) [insideOf(component) ?? [], component.components].flat().forEach(other => inner.add(other));
  const templates = state.draft.templates.filter(template => inner.has(template));
  const needed = new Set([part, ...templates].flatMap(textsOf).flatMap(mentions));
  for (const name of needed) mentions(parameters.find(parameter => parameter.name === name)?.value ?? '').forEach(other => needed.add(other));
  const used = parameters.filter(parameter => needed.has(parameter.name) && parameters.find(({ name }) => name === parameter.name) === parameter);
  return nodesOf(part).length ? { ...part, parameters: used, templates, rewards: [], analyses: [], unread: [] } : null;
}

/** What an item says, without what only the drawing knows. @param {Item | undefined} item */
const contentOf = item => JSON.stringify(item, (key, value) => ['id', 'at', 'bow', 'keepsPositions'].includes(key) ? undefined
  : key === 'value' ? value.replace(/\s/g, '') : value);

/**
 * Gives the part's items names that are free here. A parameter or template that this model has too is shared only if it says the same.
 * @param {Draft} part @returns {string[]} What had to be told apart, in words.
 */
function fitNames(part) {
  const shown = body(), told = [];
  /** @param {Section} section @param {Item} item */
  function free(section, item) {
    const others = { ...shown, ...Object.fromEntries((/** @type {const} */ (['parameters', 'places', 'transitions', 'components']))
      .map(key => [key, [...shown[key], ...part[key].filter(other => other !== item)]])) };
    rename(part, section, item, freeName(others, section, item.name));
  }

  // A renaming makes those differ that mention it, so this goes on until nothing changes.
  /** @type {['parameters' | 'templates', Item[]][]} */
  const shared = [['parameters', visibleParameters()], ['templates', state.draft.templates]];
  for (let before = -1; before < (before = told.length);) {
    for (const [section, own] of shared) {
      for (const item of part[section]) {
        const from = item.name, namesake = own.find(({ name }) => name === from);
        if (namesake ? contentOf(namesake) === contentOf(item) : freeName(shown, section, from) === from) continue;
        free(section, item);
        told.push(`This model has another '${from}', so the pasted one is '${item.name}'.`);
      }
    }
  }
  part.parameters = part.parameters.filter(item => !visibleParameters().some(({ name }) => name === item.name));
  part.templates = part.templates.filter(item => !state.draft.templates.some(({ name }) => name === item.name));
  part.places = part.places.filter(place => !place.isOuter || !shown.places.some(({ name }) => name === place.name));
  for (const place of part.places) place.isOuter &&= state.path.length > 0 || place.name.includes('.');
  for (const section of /** @type {const} */ (['places', 'transitions', 'components'])) {
    for (const item of part[section]) if (!('isOuter' in item && item.isOuter)) free(section, item);
  }
  return told;
}

/** Arcs to places outside the part stay where the model has such a place, as for a shared repair crew. @param {Draft} part */
function insert(part) {
  const [first] = nodesOf(part), { left, top, right, bottom } = bounds(nodesOf(part).map(node => node.at)), others = nodesOf(body());
  let shift = pointer.at ? snapped(plus(pointer.at, { x: (left + right) / 2, y: (top + bottom) / 2 }, -1)) : SHIFT;
  while (others.some(other => distance(other.at, plus(first.at, shift)) < (isBlock(other) ? 90 : 20))) shift = plus(shift, SHIFT);
  for (const item of itemsOf(part)) item.id = newId();
  const told = fitNames(part);
  setMode('edit');
  edit(shown => {
    state.draft.templates.push(...part.templates);
    shown.parameters.push(...part.parameters);
    shown.places.push(...part.places);
    shown.transitions.push(...part.transitions);
    shown.components.push(...part.components);
    for (const transition of part.transitions) {
      for (const side of SIDES) transition[side] = transition[side].filter(arc => shown.places.some(place => place.name === arc.name));
    }
    for (const node of nodesOf(part)) node.at = plus(node.at, shift);
    shown.keepsPositions = true;
    state.selection = new Set(nodesOf(part).map(node => node.id));
  });
  reveal(first.at);
  if (told.length) toast(told.join(' '));
}

export function duplicate() {
  const part = selectedPart();
  pointer.at = null;
  if (part) insert(structuredClone(part));
}

/** @param {ClipboardEvent} event */
export function copy(event) {
  const part = selectedPart();
  if (!part) return;
  event.preventDefault();
  event.clipboardData?.setData('text/plain', HEADING + JSON.stringify(part));
  if (event.type === 'cut' && !isPlaying()) edit(shown => remove(shown, state.selection));
  else toast(`Copied ${counted(nodesOf(part).length, 'node')}.`);
}

/** @param {ClipboardEvent} event */
export function paste(event) {
  const text = event.clipboardData?.getData('text/plain').replaceAll('\r', '') ?? '';
  if (text.startsWith(HEADING)) insert({ components: [], templates: [], rewards: [], analyses: [], ...JSON.parse(text.slice(HEADING.length)) });
  else toast('The clipboard holds no part of a net.');
}
