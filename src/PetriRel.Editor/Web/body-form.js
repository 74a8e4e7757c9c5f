// The form of the body on the canvas: the model, a template or a component.
import { findings } from './checking.js';
import { freeSpot } from './commands.js';
import { placeTemplate, stepInto } from './components.js';
import { warnings } from './dialogs.js';
import { button, byId, counted, fill, html, note } from './dom.js';
import { adder, field, group, kept, mistakesOf, nameInput, remover, textInput, valueInput, wordsInput } from './fields.js';
import { freeName } from './net.js';
import { itemsIn } from './scopes.js';
import { body, edit, levels, newId, state } from './store.js';

/** A gate's inputs and kind describe its condition, so they go when that changes. @param {NetBody & Partial<Component>} of @param {string} hint */
export const upField = (of, hint) => field('Up where',
  textInput('Up where', () => of.up, text => {
    Object.assign(of, { up: text.trim() ? text : undefined }, of.inputs && { inputs: undefined, description: undefined });
  }, { placeholder: `such as ${hint}` }),
  mistakesOf(of.id ?? 0, 'up'));

/** @param {'parameters' | 'rewards'} section @param {Entry[]} list @param {string} title @param {string} noun */
function entries(section, list, title, noun) {
  function add() {
    edit(shown => list.push({ id: newId(), name: freeName(shown, section, `${noun}1`), value: '1' }));
    /** @type {HTMLInputElement[]} */ ([...byId('panel').querySelectorAll(`[aria-label="Name of the ${noun}"]`)]).at(-1)?.select();
  }
  /** @param {Entry} entry */
  const worth = entry => kept(html('p', { class: 'note' }), element => {
    const value = findings.parameters.get(entry.name);
    element.textContent = value !== undefined && Number.isNaN(Number(entry.value)) ? `≈ ${Number(Number(value).toPrecision(6))}` : '';
  });
  return group(title,
    list.map(entry => html('div', { class: 'entry' },
      nameInput(`Name of the ${noun}`, section, entry), html('span', { class: 'sign' }, '='), valueInput(`Value of the ${noun}`, entry),
      remover(`Remove the ${noun}`, entry), list === state.draft.parameters && worth(entry), mistakesOf(entry.id))),
    button(`Add a ${noun}`, add, { class: 'link' }));
}

/** What the file held that the editor had to assume or leave out. */
function notices() {
  let shown = '';
  return kept(html('div'), element => {
    const { draft: { unread }, file } = state;
    if (shown === (shown = JSON.stringify([unread, file.warnings]))) return;
    fill(element, warnings(file.warnings), unread.length > 0 && group('Not read from the file', warnings(unread),
      note('Mend the file and open it again, or check these items here and go on. A value that could not be read stands as 1.'),
      button('Go on without them', () => edit(() => state.draft.unread = []))));
  });
}

const templates = () => state.draft.templates.length > 0 && group('Templates', state.draft.templates.map(template => html('div', { class: 'line' },
  nameInput('Name of the template', 'templates', template),
  button('Open', () => stepInto(template), { 'aria-label': `Open ${template.name}` }),
  button('Place', () => placeTemplate(template, freeSpot()), { 'aria-label': `Place ${template.name}` }),
  remover('Remove the template', template))));

/** Draws a place of a level further out, so that arcs can reach it. @param {NetBody} shown */
function outerPlaces(shown) {
  const names = () => [...new Set(levels().slice(0, -1).flatMap(itemsIn).filter(item => 'value' in item && 'at' in item).map(item => item.name))]
    .filter(name => !shown.places.some(place => place.name === name));
  return group('Shared places',
    note('All copies can share a place further out, such as a repair crew.'),
    adder('Add an outer place', names, name => {
      shown.places.push({ id: newId(), name, value: '0', at: freeSpot(), isOuter: true });
      shown.keepsPositions = true;
    }));
}

export function bodyForm() {
  const { draft } = state, shown = body(), isModel = shown === draft;
  const sizes = /** @type {const} */ ([[shown.places, 'place'], [shown.transitions, 'transition'], [shown.components, 'component']]);
  const kind = isModel ? 'Model' : draft.templates.some(template => template === shown) ? `Template ${shown.name}` : `Inside ${shown.name}`;
  return [
    html('div', { class: 'heading' },
      html('h2', {}, kind), note(sizes.filter(([list]) => list.length).map(([list, noun]) => counted(list.length, noun)).join(', '))),
    isModel && [notices(), field('Name', wordsInput('Name of the model', draft, 'name'))],
    field('Description', wordsInput('Description', shown, 'description', 'textarea')),
    isModel && field('Unit of time', wordsInput('Unit of time', draft, 'timeUnit')),
    upField(shown, shown.components.length ? `count(${shown.components[0].name}, up) >= 1` : `${shown.places.at(0)?.name ?? 'working'} > 0`),
    entries('parameters', shown.parameters, 'Parameters', 'parameter'),
    isModel ? [entries('rewards', draft.rewards, 'Rewards', 'reward'), templates()] : outerPlaces(shown),
  ];
}
