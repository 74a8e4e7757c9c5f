// Writes a draft as a model file without the server, to rescue work after that has stopped. Comments of the opened file are not kept.
import { listItems } from './expressions.js';
import { parsed } from './option-values.js';
import { SIDES } from './scopes.js';

/** @typedef {[key: string, json: string | undefined]} Member A member without a value is left out. */

/** Objects are written by hand, since JavaScript's own would reorder keys that look like numbers. @param {Member[]} members */
function object(members) {
  const lines = members.flatMap(([key, json]) => json === undefined ? [] : [`${JSON.stringify(key)}: ${json}`]), line = `{${lines.join(', ')}}`;
  return lines.length === 0 ? undefined : line.length < 110 ? line : `{\n  ${lines.join(',\n').replaceAll('\n', '\n  ')}\n}`;
}

/** @param {string | undefined} text */
const words = text => text === undefined ? undefined : JSON.stringify(text);

/** @param {string | undefined} text */
const scalar = text => /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/.test(text ?? '') ? text : words(text);

/** @template {{name: string}} T @param {T[]} items @param {(item: T) => string | undefined} write */
const named = (items, write) => object(items.map(item => [item.name, write(item)]));

/** @param {Pair[]} entries */
const values = entries => named(entries, entry => scalar(entry.value));

/** @param {Transition} transition */
const transitionText = transition => object([
  .../** @type {const} */ (['rate', 'delay', 'weight', 'priority', 'servers', 'memory', 'guard'])
    .map(key => /** @type {Member} */ ([key, scalar(transition[key])])),
  ...SIDES.map(side => /** @type {Member} */ ([side, values(transition[side])])),
]) ?? '{}';

/** @param {NetBody} body @returns {Member[]} */
const bodyMembers = body => [
  ['description', words(body.description)],
  ['parameters', values(body.parameters)],
  ['places', values(body.places.filter(place => !place.isOuter))],
  ['transitions', named(body.transitions, transitionText)],
  ['components', named(body.components, componentText)],
  ['up', scalar(body.up)],
];

/** @param {Component} component @returns {string} */
const componentText = component =>
  object([['template', words(component.template)], ['count', scalar(component.count)], ['bind', values(component.bind)], ...bodyMembers(component)]) ?? '{}';

/** @param {string} text */
const listText = text => parsed(`[${text}]`) ? `[${text}]` : `[${listItems(text).map(scalar).join(', ')}]`;

/** @param {Option} option */
const optionText = ({ entries, list, value }) => entries
  ? named(entries, entry => typeof parsed(entry.value) === 'object' ? entry.value : scalar(entry.value)) ?? '{}'
  : list === undefined ? scalar(value ?? '') : listText(list);

/** @param {NetBody & Partial<Draft>} body @returns {string | undefined} */
function layoutText(body) {
  /** @param {NetNode[]} nodes */
  const spots = nodes => body.keepsPositions ? named(nodes, ({ at }) => `[${at.x}, ${at.y}]`) : undefined;
  return object([
    ['places', spots(body.places)],
    ['transitions', spots(body.transitions)],
    ['arcs', named(body.transitions, transition => object(SIDES.map(side => [side, named(transition[side], arc => arc.bow?.toString())])))],
    ['blocks', spots(body.components)],
    ['components', named(body.components, layoutText)],
    ['templates', named(body.templates ?? [], layoutText)],
  ]);
}

/** @param {Draft} draft */
export const modelText = draft => `${object([
  ['version', '1'],
  ['name', words(draft.name)],
  ['timeUnit', words(draft.timeUnit)],
  ['templates', named(draft.templates, componentText)],
  ...bodyMembers(draft).map(([key, json]) => /** @type {Member} */ ([key, key === 'places' ? json ?? '{}' : json])),
  ['rewards', named(draft.rewards, ({ value, impulses }) => impulses ? object([['rate', scalar(value)], ['impulses', values(impulses)]]) : scalar(value))],
  ['analyses', named(draft.analyses, ({ solver, options }) =>
    object([['solver', words(solver)], ...options.map(option => /** @type {Member} */ ([option.name, optionText(option)]))]))],
  ['layout', layoutText(draft)],
])}\n`;
