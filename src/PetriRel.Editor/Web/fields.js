// Form fields. Each reads its value from the draft, writes it back as it is typed, and shows its own mistakes.
import { call } from './api.js';
import { findings } from './checking.js';
import { complete } from './completion.js';
import { button, fill, fromLibrary, html, iconButton, toast } from './dom.js';
import { fitDelay } from './fitting.js';
import { remove } from './net.js';
import { objection, rename } from './renaming.js';
import { amend, edit, levels, on, state } from './store.js';

/** @typedef {() => string | undefined} Getter */
/** @typedef {(text: string) => void} Setter */

const PLOT_PAUSE_MILLISECONDS = 120;

const DISTRIBUTIONS = [
  'det(1)', 'exponential(mean: 1)', 'uniform(1, 2)', 'triangular(1, 2, 4)', 'erlang(3, mean: 1)', 'gamma(2.5, mean: 1)', 'weibull(2, 1)',
  'weibull(2, mean: 1)', 'lognormal(mean: 1, cv: 0.5)', 'lognormal(median: 1, errorFactor: 3)', 'normal(1, 0.2)', 'shift(1, exponential(mean: 1))',
  'empirical([1, 2, 4])', 'hypoexp([1, 2])', 'hyperexp([0.9, 0.1], [2, 0.2])', 'ph([1, 0], [[-2, 1], [0, -1]])',
];

/** @type {Map<Element, () => void>} */
const live = new Map();

/** Keeps an element up to date for as long as it is on the page. @template {Element} T @param {T} element @param {(element: T) => void} update */
export function kept(element, update) {
  live.set(element, () => update(element));
  update(element);
  return element;
}

on(['draft', 'check', 'file'], () => live.forEach((update, element) => element.isConnected ? update() : live.delete(element)));

/** Keeps a control and the draft in step. @template {HTMLInputElement | HTMLTextAreaElement} T @param {T} input @param {Getter} get @param {Setter} set */
function bound(input, get, set) {
  input.addEventListener('input', () => amend(() => set(input.value), input));
  return kept(input, () => {
    if (document.activeElement !== input) input.value = get() ?? '';
  });
}

/**
 * A field for an expression. It grows with its text, and offers names.
 * @param {string} label @param {Getter} get @param {Setter} set @param {Attributes} attributes @param {string[]} functions Those that only this field takes.
 */
export function textInput(label, get, set, attributes = {}, functions = []) {
  const input = html('textarea', { class: 'code', rows: 1, 'aria-label': label, spellcheck: 'false', autocomplete: 'off', ...attributes });
  complete(input, functions);

  // Tab selects the text, as it does in a field of one line.
  input.addEventListener('focus', event => event.relatedTarget && input.select());
  return bound(input, get, set);
}

/**
 * A field for plain words, whose key is left out of the file while it is empty.
 * @template {string} K @param {string} label @param {Partial<Record<K, string>>} owner @param {K} key @param {'input' | 'textarea'} tag
 */
export const wordsInput = (label, owner, key, tag = 'input') =>
  bound(html(tag, { type: 'text', 'aria-label': label, autocomplete: 'off' }), () => owner[key], text => owner[key] = text.trim() ? text : undefined);

/**
 * An expression whose key is left out of the file while it is empty.
 * @template {string} K @param {string} label @param {Partial<Record<K, string>>} owner @param {K} key @param {Attributes} attributes
 */
export const optionalInput = (label, owner, key, attributes = {}) =>
  textInput(label, () => owner[key], text => owner[key] = text.trim() ? text : undefined, attributes);

/** @param {string} label @param {Entry} entry */
export const valueInput = (label, entry) => textInput(label, () => entry.value, text => entry.value = text);

/**
 * A name takes effect on leaving the field, since a half-typed one may equal the name of another item.
 * @param {string} label @param {Section} section @param {Item} item
 */
export function nameInput(label, section, item) {
  const typed = () => input.value === item.name ? item.name : input.value.trim().normalize();
  const input = html('input', { type: 'text', 'aria-label': label, spellcheck: 'false', autocomplete: 'off', value: item.name });
  input.addEventListener('input', () => input.setCustomValidity(input.title = objection(state.draft, section, item, typed())));
  input.addEventListener('change', () => {
    const refusal = objection(state.draft, section, item, typed());
    if (refusal) toast(refusal);
    else amend(() => rename(state.draft, section, item, typed()));
    input.setCustomValidity(input.title = '');
    input.value = item.name;
  });
  return kept(input, () => {
    if (document.activeElement !== input) input.value = item.name;
  });
}

/**
 * A value that is not among the choices is shown too, so that it can be seen and replaced.
 * @param {string} label @param {() => [string, string][]} choices Values with their words. @param {() => string} get @param {(value: string) => void} set
 */
export function choice(label, choices, get, set) {
  const select = html('select', { 'aria-label': label, onchange: () => edit(() => set(select.value)) });
  let shown = '';
  return kept(select, () => {
    const offered = choices(), all = offered.some(([value]) => value === get()) ? offered : [...offered, [get(), get()]];
    if (shown !== (shown = JSON.stringify(all))) fill(select, all.map(([value, words]) => html('option', { value }, words)));
    select.value = get();
  });
}

/** A menu that adds something. @param {string} label @param {() => string[]} names @param {(name: string) => void} add */
export function adder(label, names, add) {
  /** @returns {[string, string][]} */
  const choices = () => [['', `${label}…`], ...names().map(name => /** @type {[string, string]} */ ([name, name]))];
  return Object.assign(choice(label, choices, () => '', add), { className: 'adder' });
}

/** @param {number} owner @param {string} field */
export const mistakesOf = (owner, field = '') => kept(html('div', { class: 'mistake', role: 'alert' }), element => {
  const own = findings.mistakes.filter(mistake => mistake.owner === owner && (mistake.field === field || (field && mistake.field.startsWith(`${field}.`))));
  const text = own.map(mistake => mistake.message).join('\n');
  if (element.textContent !== text) element.textContent = text;
});

/** @param {string} label @param {Child[]} content */
export const field = (label, ...content) => html('div', { class: 'field' }, html('span', { class: 'label' }, label), content);

/** @param {string} title @param {Child[]} content */
export const group = (title, ...content) => html('section', { class: 'group', 'aria-label': title }, html('h3', {}, title), content);

/** @param {string} label @param {Item} item */
export const remover = (label, item) => iconButton('close', label, () => edit(shown => remove(shown, new Set([item.id]))));

/** Buttons of which one is pressed. @template {string} T @param {[T, string][]} options @param {T} current @param {(value: T) => void} set */
export const switcher = (options, current, set) => html('div', { class: 'switcher' },
  options.map(([value, words]) => button(words, () => value === current || edit(() => set(value)), { 'aria-pressed': String(value === current) })));

/** The nearest of each name, with the values that a placed template is given. */
function parametersInSight() {
  const all = levels().flatMap(({ body, component }) => [...body.parameters, ...component?.template === undefined ? [] : component.parameters]);
  return [...new Map(all.filter(({ name, value }) => value !== name).map(entry => [entry.name, entry])).values()];
}

/** A distribution with its density. @param {string} label @param {() => string | undefined} get @param {(text: string) => void} set */
export function distributionInput(label, get, set) {
  let asked = '', timer = 0;
  const plot = kept(html('div', { class: 'density' }), element => {
    const request = { parameters: parametersInSight(), delay: get() ?? '' }, key = JSON.stringify(request);
    if (key === asked) return;
    asked = key;
    clearTimeout(timer);
    timer = setTimeout(async () => {
      const picture = await call('density', request).then(result => result.html, () => '');
      if (key === asked) fill(element, picture && fromLibrary(picture));
    }, PLOT_PAUSE_MILLISECONDS);
  });
  const forms = adder('Forms', () => DISTRIBUTIONS, set);
  const fit = button('Fit to data…', () => fitDelay().then(delay => delay && edit(() => set(delay))), { class: 'link' });
  const names = [...new Set(DISTRIBUTIONS.map(form => form.replace(/\(.*/, '(')))];
  return [textInput(label, get, set, {}, names), html('div', { class: 'links' }, forms, fit), plot];
}
