// The changes that can be made to a body: the model, a template or a component.
import { setup } from './api.js';
import { isSameKeyword, renamed } from './expressions.js';
import { EXPRESSION_KEYS, itemsIn, SIDES } from './scopes.js';
import { emptyBody, levels, newId, on, state } from './store.js';

/** @type {Record<Timing, {start: string, extras: TransitionKey[]}>} */
const TIMINGS = {
  rate: { start: '1', extras: ['servers'] }, delay: { start: 'det(1)', extras: ['servers', 'memory'] }, weight: { start: '1', extras: ['priority'] },
};

/** What was typed for a transition under its other timings, by its id. The file has no room for it. @type {Map<number, Partial<Transition>>} */
const shelved = new Map();
on(['opened'], () => shelved.clear());

/** @param {NetNode} node @returns {node is Place} */
export const isPlace = node => 'value' in node;

/** @param {NetNode} node @returns {node is Component} */
export const isBlock = node => 'components' in node;

/** @param {Pick<NetBody, 'places' | 'transitions' | 'components'>} body @returns {NetNode[]} */
export const nodesOf = body => [...body.places, ...body.transitions, ...body.components];

/** @param {Transition} transition @returns {Timing} */
export const timingOf = transition => transition.weight !== undefined ? 'weight' : transition.delay !== undefined ? 'delay' : 'rate';

/** @param {string} name */
export const solverNamed = name => setup.solvers.find(solver => isSameKeyword(solver.name, name));

/** The arcs whose place exists. @param {NetBody} body @returns {Arc[]} */
export function arcsOf(body) {
  const places = new Map(body.places.map(place => [place.name, place]));
  return body.transitions.flatMap(transition => SIDES.flatMap(side => transition[side].flatMap(entry => {
    const place = places.get(entry.name);
    return place ? [{ entry, side, transition, place }] : [];
  })));
}

/** Expressions see places, parameters and components side by side, so those share names. @param {NetBody} body @param {Section} section @returns {Item[]} */
export const namesakes = (body, section) => section === 'transitions' ? body.transitions
  : section === 'templates' || section === 'rewards' || section === 'analyses' ? state.draft[section]
    : [...body.places, ...body.parameters, ...body.components];

/** A name that the body lacks, and that hides none of the levels round the canvas. @param {NetBody} body @param {Section} section @param {string} wanted */
export function freeName(body, section, wanted) {
  const around = ['places', 'parameters', 'components'].includes(section) ? levels().flatMap(itemsIn) : [];
  const taken = new Set([...namesakes(body, section), ...around].map(item => item.name));
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = wanted.replace(/\d*$/, String(number));
  return name;
}

/** @param {NetBody} body @param {Spot} at @param {string} wanted */
export function addComponent(body, at, wanted = 'unit') {
  /** @type {Component} */
  const component = { id: newId(), ...emptyBody(), name: freeName(body, 'components', wanted), bind: [], at };
  body.components.push(component);
  body.keepsPositions = true;
  return component;
}

/** @param {NetBody} body @param {'place' | Timing | 'component'} kind @param {Spot} at @returns {NetNode} */
export function addNode(body, kind, at) {
  if (kind === 'component') return addComponent(body, at);
  body.keepsPositions = true;
  if (kind === 'place') {
    const place = { id: newId(), name: freeName(body, 'places', 'p1'), value: '0', at };
    body.places.push(place);
    return place;
  }
  const transition = { id: newId(), name: freeName(body, 'transitions', 't1'), [kind]: TIMINGS[kind].start, in: [], out: [], inhibit: [], at };
  body.transitions.push(transition);
  return transition;
}

/** What was typed comes back with its timing, and a rate carries over to an exponential delay. @param {Transition} transition @param {Timing} timing */
export function setTiming(transition, timing) {
  const typed = { ...shelved.get(transition.id) }, { start, extras } = TIMINGS[timing];
  for (const key of new Set(/** @type {TransitionKey[]} */ ([timingOf(transition), ...TIMINGS[timingOf(transition)].extras]))) {
    typed[key] = transition[key];
    delete transition[key];
  }
  shelved.set(transition.id, typed);
  const carried = timing === 'delay' ? typed.rate && typed.rate !== TIMINGS.rate.start && `exponential(${typed.rate})`
    : timing === 'rate' && /^\s*exponential\s*\(([^:]*)\)\s*$/.exec(typed.delay ?? '')?.[1];
  transition[timing] ??= typed[timing] ?? (carried || start);
  for (const key of extras) transition[key] ??= typed[key];
}

/** Gives the arc, whether it is new or not. @param {Transition} transition @param {Side} side @param {string} place */
export function addArc(transition, side, place) {
  const entry = transition[side].find(arc => arc.name === place) ?? { id: newId(), name: place, value: '1' };
  if (!transition[side].includes(entry)) transition[side].push(entry);
  return entry;
}

/** @param {NetNode} from @param {NetNode} to */
export const canJoin = (from, to) => !isBlock(from) && !isBlock(to) && isPlace(from) !== isPlace(to);

/** An inhibitor may be drawn from either end. @param {NetNode} from @param {NetNode} to @param {boolean} inhibits */
export function connect(from, to, inhibits) {
  if (!canJoin(from, to)) return;
  const [place, transition] = isPlace(from) ? [from, to] : [to, from];
  addArc(/** @type {Transition} */ (transition), inhibits ? 'inhibit' : place === from ? 'in' : 'out', place.name);
}

/** A place takes its arcs with it. Expressions that mention it are left to be marked as mistakes. @param {NetBody} body @param {Set<number>} ids */
export function remove(body, ids) {
  const places = new Set(body.places.filter(place => ids.has(place.id)).map(place => place.name)), { draft } = state;
  /** @template {Item} T @param {T[]} items */
  const kept = items => items.filter(item => !ids.has(item.id));
  for (const transition of body.transitions) {
    for (const side of SIDES) transition[side] = kept(transition[side]).filter(arc => !places.has(arc.name));
  }
  Object.assign(body, { parameters: kept(body.parameters), places: kept(body.places), transitions: kept(body.transitions), components: kept(body.components) });
  Object.assign(draft, { templates: kept(draft.templates), rewards: kept(draft.rewards), analyses: kept(draft.analyses) });
}

/** @param {Transition} transition */
export const expressionsOf = transition =>
  [...EXPRESSION_KEYS.map(key => transition[key] ?? ''), ...SIDES.flatMap(side => transition[side].map(arc => arc.value))];

/** Replaces names in one transition, whatever they stand for. @param {Transition} transition @param {Map<string, string>} names */
export function renameIn(transition, names) {
  for (const key of EXPRESSION_KEYS) {
    const text = transition[key];
    if (text !== undefined && !(key === 'servers' && isSameKeyword(text, 'infinite'))) transition[key] = renamed(text, names);
  }
  for (const arc of SIDES.flatMap(side => transition[side])) Object.assign(arc, { name: names.get(arc.name) ?? arc.name, value: renamed(arc.value, names) });
}
