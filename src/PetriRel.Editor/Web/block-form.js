// The form of a component as seen from outside: its copies, its template and what it gives that template.
import { upField } from './body-form.js';
import { makeTemplate, stepInto } from './components.js';
import { button, html, note } from './dom.js';
import { choice, field, group, mistakesOf, nameInput, optionalInput, textInput } from './fields.js';
import { nodesOf } from './net.js';
import { edit, insideOf, newId, state } from './store.js';

/**
 * A line for each name that can be given a value, and for each that has one. An empty value is left out of the file.
 * @param {Component} component @param {'parameters' | 'bind'} key @param {Pair[]} usual @param {string} title
 */
function overrides(component, key, usual, title) {
  const list = component[key], names = [...new Set([...usual, ...list].map(entry => entry.name))];
  return names.length > 0 && group(title, names.map(name => {
    const index = () => list.findIndex(entry => entry.name === name);
    /** @param {string} value */
    const set = value => list.splice(index() < 0 ? list.length : index(), 1, ...value.trim() ? [{ id: list[index()]?.id ?? newId(), name, value }] : []);
    return html('div', { class: 'entry' },
      html('span', { class: 'named' }, name), html('span', { class: 'sign' }, '='),
      textInput(`${title}: ${name}`, () => list[index()]?.value, set, { placeholder: usual.find(entry => entry.name === name)?.value }),
      mistakesOf(component.id, `${key}.${name}`));
  }));
}

/** Only a component that holds nothing of its own can change to a template. @param {Component} component */
function contents(component) {
  const holdsOwn = component.template === undefined && (nodesOf(component).length + component.parameters.length > 0 || component.up !== undefined);
  /** @returns {[string, string][]} */
  const offered = () => [['', 'none: it is drawn inside'], ...state.draft.templates.map(({ name }) => /** @type {[string, string]} */ ([name, name]))];
  /** @param {string} name */
  function use(name) {
    Object.assign(component, { template: name || undefined, up: undefined });
    component.parameters = component.parameters.filter(given => name && insideOf(component)?.parameters.some(own => own.name === given.name));
  }
  return field('Template',
    holdsOwn
      ? [button('Make a template of it', () => edit(() => makeTemplate(component))), note('A template can be placed many times, with other parameters.')]
      : choice('Template', offered, () => component.template ?? '', use),
    mistakesOf(component.id, 'template'));
}

/** @param {Component} component */
export function blockForm(component) {
  const inside = insideOf(component), outer = (inside?.places ?? []).filter(place => place.isOuter).map(({ name }) => ({ name, value: name }));
  return [
    button('Step into it', () => stepInto(component), { class: 'primary' }),
    field('Name', nameInput('Name', 'components', component), mistakesOf(component.id)),
    field('Copies', optionalInput('Copies', component, 'count', { placeholder: '1' }), mistakesOf(component.id, 'count'),
      note('A whole number, or an expression over parameters.')),
    contents(component),
    component.template === undefined ? upField(component, 'ok > 0') : overrides(component, 'parameters', inside?.parameters ?? [], 'Parameters'),
    overrides(component, 'bind', outer, 'Outer places'),
  ];
}
