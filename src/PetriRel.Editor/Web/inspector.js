// The Edit tab: the form of what is selected, or else of the body on the canvas.
import { blockForm } from './block-form.js';
import { bodyForm } from './body-form.js';
import { duplicate } from './clipboard.js';
import { selectedNodes } from './commands.js';
import { makeComponent } from './components.js';
import { button, counted, html, note } from './dom.js';
import { describe } from './drawing.js';
import {
  adder, choice, distributionInput, field, group, mistakesOf, nameInput, optionalInput, remover, switcher, textInput, valueInput,
} from './fields.js';
import { addArc, arcsOf, isBlock, isPlace, remove, setTiming, timingOf } from './net.js';
import { body, edit, select, state } from './store.js';

/** @type {[Side, string, string][]} */
const ARC_GROUPS = [['in', 'Inputs', 'Add an input'], ['out', 'Outputs', 'Add an output'], ['inhibit', 'Inhibitors', 'Add an inhibitor']];

const deleteButton = () => button('Delete', () => edit(shown => remove(shown, state.selection)), { class: 'danger' });

/** @param {string} title */
const heading = title => html('div', { class: 'heading' },
  button(state.path.length ? body().name : 'Model', () => select([]), { class: 'link' }), '›', html('h2', {}, title));

/** The order shows in results, and decides between delays that end at the same instant. @template {Item} T @param {T[]} list @param {T} item */
function footer(list, item) {
  const index = list.indexOf(item);
  /** @param {string} label @param {number} step */
  const mover = (label, step) => button(label, () => edit(() => list.splice(index + step, 0, ...list.splice(index, 1))), { disabled: !list[index + step] });
  return html('div', { class: 'actions' }, note(`${index + 1} of ${list.length} in the file`), mover('Earlier', -1), mover('Later', 1), deleteButton());
}

/** @param {Place} place */
const placeForm = place => [
  heading(place.isOuter ? 'Outer place' : 'Place'),
  field('Name', nameInput('Name', 'places', place)),
  state.path.length > 0 && field('Belongs to',
    switcher([['own', 'Each copy'], ['outer', 'A level further out']], place.isOuter ? 'outer' : 'own', value => place.isOuter = value === 'outer')),
  place.isOuter
    ? note('It stands for the place of this name elsewhere in the model, which has the tokens.')
    : field('Initial tokens', valueInput('Initial tokens', place), mistakesOf(place.id), note('A whole number, or an expression over parameters.')),
  footer(body().places, place),
];

/** A key that the file gives to the wrong kind of transition is shown too, so that it can be cleared. @param {Transition} transition */
function timingFields(transition) {
  const timing = timingOf(transition);
  /** @param {TransitionKey} key @param {Timing} belongs @param {string} label @param {(label: string) => Child} control @param {string} hint */
  const shown = (key, belongs, label, control, hint = '') => (timing === belongs || transition[key] !== undefined)
    && field(label, control(label), mistakesOf(transition.id, key), hint && note(hint));
  /** @param {Timing} key @returns {[() => string | undefined, (text: string) => void]} */
  const main = key => [() => transition[key], text => transition[key] = text || key === timing ? text : undefined];
  /** @type {[string, string][]} */
  const memories = [['restart', 'restart: forgets its clock when disabled'], ['resume', 'resume: keeps its clock']];
  return [
    field('Timing', switcher([['rate', 'Exponential'], ['delay', 'Any delay'], ['weight', 'Immediate']], timing, value => setTiming(transition, value))),
    shown('rate', 'rate', 'Rate', label => textInput(label, ...main('rate'))),
    shown('delay', 'delay', 'Delay', label => distributionInput(label, ...main('delay'))),
    shown('weight', 'weight', 'Weight', label => textInput(label, ...main('weight'))),
    shown('servers', timing === 'delay' ? timing : 'rate', 'Servers',
      label => optionalInput(label, transition, 'servers', { placeholder: '1' }), 'A number, or infinite.'),
    shown('memory', 'delay', 'Memory', label =>
      choice(label, () => memories, () => transition.memory ?? 'restart', value => transition.memory = value === 'restart' ? undefined : value)),
    shown('priority', 'weight', 'Priority', label => optionalInput(label, transition, 'priority', { placeholder: '1' }), 'The highest fires.'),
  ];
}

/** @param {Transition} transition */
const transitionForm = transition => [
  heading('Transition'),
  field('Name', nameInput('Name', 'transitions', transition), mistakesOf(transition.id)),
  timingFields(transition),
  field('Guard', optionalInput('Guard', transition, 'guard', { placeholder: 'always' }), mistakesOf(transition.id, 'guard')),
  ARC_GROUPS.map(([side, title, add]) => group(title,
    transition[side].map(arc => html('div', { class: 'entry' },
      html('span', { class: 'named' }, arc.name), html('span', { class: 'sign' }, side === 'inhibit' ? '≥' : '×'),
      valueInput(`Multiplicity of ${arc.name}`, arc), remover(`Remove ${arc.name}`, arc), mistakesOf(arc.id))),
    mistakesOf(transition.id, side),
    adder(add,
      () => body().places.map(place => place.name).filter(name => !transition[side].some(arc => arc.name === name)),
      name => addArc(transition, side, name)))),
  footer(body().transitions, transition),
];

/** @param {Arc} arc */
function arcForm(arc) {
  const { entry, side, transition } = arc;
  /** @param {Side} other */
  function turn(other) {
    transition[side].splice(transition[side].indexOf(entry), 1);
    state.selection = new Set([Object.assign(addArc(transition, other, entry.name), { value: entry.value }).id]);
  }
  /** @type {[Side, string][]} */
  const kinds = [['in', 'Input'], ['out', 'Output'], ['inhibit', 'Inhibitor']];
  return [
    heading(describe(arc)),
    field('Multiplicity', valueInput('Multiplicity', entry), mistakesOf(entry.id),
      note(side === 'inhibit' ? 'It blocks at this many tokens or more.' : 'A whole number, or an expression that is read before the firing.')),
    field('Kind', switcher(kinds.filter(([other]) => other === side || !transition[other].some(({ name }) => name === entry.name)), side, turn)),
    html('div', { class: 'actions' },
      note('Drag an arc to bend it.'), button('Route for me', () => edit(() => delete entry.bow), { disabled: entry.bow === undefined }), deleteButton()),
  ];
}

/** @param {NetNode[]} nodes */
function manyForm(nodes) {
  /** @param {string} label @param {'x' | 'y'} axis */
  const aligner = (label, axis) => button(label, () => edit(shown => {
    const middle = Math.round(nodes.reduce((sum, node) => sum + node.at[axis], 0) / nodes.length);
    for (const node of nodes) node.at = { ...node.at, [axis]: middle };
    shown.keepsPositions = true;
  }), { disabled: nodes.length < 2 });
  return [
    heading(`${counted(state.selection.size, 'item')} selected`),
    html('div', { class: 'actions' },
      aligner('In a row', 'y'), aligner('In a column', 'x'), button('Make a component', makeComponent), button('Duplicate', duplicate), deleteButton()),
  ];
}

export function editPanel() {
  const { selection } = state, shown = body(), nodes = selectedNodes();
  if (selection.size > 1) return manyForm(nodes);
  const [node] = nodes, arc = arcsOf(shown).find(({ entry }) => selection.has(entry.id));
  if (arc || !node) return arc ? arcForm(arc) : bodyForm();
  return isPlace(node) ? placeForm(node) : isBlock(node) ? [heading('Component'), blockForm(node), footer(shown.components, node)] : transitionForm(node);
}
