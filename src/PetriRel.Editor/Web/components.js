// What can be done with components, and the lines that join their blocks. Pictures/Blocks.cs finds the same lines.
import { toast } from './dom.js';
import { mentions } from './expressions.js';
import { plus } from './geometry.js';
import { addComponent, freeName, isBlock, nodesOf } from './net.js';
import { changeRowKeys, respelledKey } from './row-keys.js';
import { outward, rewrite, SIDES } from './scopes.js';
import { body, edit, emptyBody, goTo, insideOf, newId, state } from './store.js';

/** A gate has nothing but a condition over other components. @param {Component} component */
export const isGate = component => component.template === undefined && component.up !== undefined && nodesOf(component).length === 0;

/** The places round a component that arcs anywhere in it reach. @param {Component} component @param {NetBody[]} around @returns {string[]} */
function sharedBy(component, around = []) {
  const inside = insideOf(component);
  if (!inside || around.includes(inside)) return [];
  const own = [...inside.places.filter(place => !place.isOuter), ...component.bind];
  const reached = [...inside.places.map(place => place.name), ...inside.components.flatMap(other => sharedBy(other, [...around, inside]))];
  return [...new Set([...reached.filter(name => !own.some(other => other.name === name)), ...component.bind.map(entry => entry.value)])];
}

/** @param {NetBody} shown @returns {Link[]} */
export function linksOf({ places, components }) {
  const blocks = new Map(components.map(component => [component.name, component]));
  return components.flatMap(component => {
    const shared = sharedBy(component), inputs = new Set(component.inputs ?? (isGate(component) ? mentions(component.up ?? '') : []));
    return [
      ...places.filter(place => shared.includes(place.name)).map(from => /** @type {Link} */ ({ from, to: component, stroke: 'shared' })),
      ...[...inputs].flatMap(name => blocks.get(name) ?? []).filter(to => to !== component)
        .map(to => /** @type {Link} */ ({ from: component, to, stroke: 'input' })),
    ];
  });
}

/** @param {Component} component */
export function stepInto(component) {
  if (!insideOf(component)) toast(`There is no template '${component.template}'.`);
  else goTo(state.draft.templates.includes(component) ? [component.id] : [...state.path, component.id]);
}

export function stepOut() {
  const left = state.path.slice(-1);
  goTo(state.path.slice(0, -1), state.draft.templates.some(({ id }) => left.includes(id)) ? [] : left);
}

/** Draws each place that the body's arcs name, but that it lacks. @param {NetBody} within @param {Map<string, Spot>} spots */
function addOuterPlaces(within, spots) {
  for (const { name } of within.transitions.flatMap(transition => SIDES.flatMap(side => transition[side]))) {
    const at = spots.get(name);
    if (at && !within.places.some(place => place.name === name)) within.places.push({ id: newId(), name, value: '0', at, isOuter: true });
  }
}

/** Moves the selected nodes into a new component. What mentions them from outside does so by its name from now on, so no result changes. */
export function makeComponent() {
  const chosen = nodesOf(body()).filter(node => state.selection.has(node.id) && !('isOuter' in node && node.isOuter));
  if (chosen.length === 0) return;
  edit(shown => {
    const middle = chosen.reduce((sum, node) => plus(sum, node.at, 1 / chosen.length), { x: 0, y: 0 });
    const spots = new Map(shown.places.map(place => [place.name, place.at]));
    const component = addComponent(shown, { x: Math.round(middle.x), y: Math.round(middle.y) });
    /** @template {NetNode} T @param {T[]} from @param {T[]} to */
    function move(from, to) {
      for (const node of from.filter(other => chosen.includes(other))) to.push(...from.splice(from.indexOf(node), 1));
    }
    changeRowKeys(state.draft, (key, value) =>
      respelledKey(state.draft, key, value, item => chosen.some(node => node === item) ? `${component.name}.${item.name}` : undefined));
    move(shown.places, component.places);
    move(shown.transitions, component.transitions);
    move(shown.components, component.components);
    component.keepsPositions = true;
    addOuterPlaces(component, spots);
    rewrite(state.draft, ({ name, item, scope, isMember }) => {
      const isLost = !item && chosen.some(node => node.name === name) && (isMember || outward(scope).some(level => level.body === shown));
      return isLost ? [component.name, name] : undefined;
    });
    addOuterPlaces(shown, new Map(component.places.map(place => [`${component.name}.${place.name}`, plus(place.at, { x: 0, y: 80 })])));
    state.selection = new Set([component.id]);
  });
}

/** Moves what a component holds into a new template, which can then be placed again. @param {Component} component */
export function makeTemplate(component) {
  const { name, id, count, bind, at, ...inside } = component, template = freeName(state.draft, 'templates', name);
  state.draft.templates.push({ ...inside, id: newId(), name: template, bind: [], at });
  Object.assign(component, { ...emptyBody(), name, id, count, bind, template, up: undefined, description: undefined });
}

/** @param {Component} template @param {Spot} at */
export const placeTemplate = (template, at) => edit(shown => {
  state.selection = new Set([Object.assign(addComponent(shown, at, template.name), { template: template.name }).id]);
});

export const selectedBlock = () => state.selection.size === 1 ? nodesOf(body()).filter(isBlock).find(({ id }) => state.selection.has(id)) : undefined;
