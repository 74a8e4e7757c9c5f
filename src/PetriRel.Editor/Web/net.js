// The changes that can be made to a draft.
import { setup } from './api.js';
import { isSameKeyword, renamed } from './expressions.js';
import { newId } from './store.js';

/** @type {Side[]} */
export const SIDES = ['in', 'out', 'inhibit'];

/** @type {TransitionKey[]} */
const EXPRESSION_KEYS = ['rate', 'delay', 'weight', 'guard', 'priority', 'servers'];

/** @type {Record<Timing, {start: string, extra: TransitionKey}>} */
const TIMINGS = { rate: { start: '1', extra: 'servers' }, delay: { start: 'det(1)', extra: 'memory' }, weight: { start: '1', extra: 'priority' } };

/** @param {NetNode} node @returns {node is Place} */
export const isPlace = node => 'value' in node;

/** @param {Draft} draft @returns {NetNode[]} */
export const nodesOf = draft => [...draft.places, ...draft.transitions];

/** @param {Transition} transition @returns {Timing} */
export const timingOf = transition => transition.weight !== undefined ? 'weight' : transition.delay !== undefined ? 'delay' : 'rate';

/** @param {string} name */
export const solverNamed = name => setup.solvers.find(solver => isSameKeyword(solver.name, name));

/** The arcs whose place exists. @param {Draft} draft @returns {Arc[]} */
export function arcsOf(draft) {
  const places = new Map(draft.places.map(place => [place.name, place]));
  return draft.transitions.flatMap(transition => SIDES.flatMap(side => transition[side].flatMap(entry => {
    const place = places.get(entry.name);
    return place ? [{ entry, side, transition, place }] : [];
  })));
}

/** Expressions see places and parameters side by side, so those share their names. @param {Draft} draft @param {Section} section @returns {Item[]} */
const namesakes = (draft, section) => section === 'places' || section === 'parameters' ? [...draft.places, ...draft.parameters] : draft[section];

/** @param {Draft} draft @param {Section} section @param {string} wanted */
export function freeName(draft, section, wanted) {
  const taken = new Set(namesakes(draft, section).map(item => item.name));
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = wanted.replace(/\d*$/, String(number));
  return name;
}

/** Why an item cannot have a name; empty if it can. @param {Draft} draft @param {Section} section @param {Item} item @param {string} name */
export function objection(draft, section, item, name) {
  if (name === item.name) return '';
  if (name === '') return 'It needs a name.';
  if (name === 'deadlock' && (section === 'places' || section === 'parameters')) return "'deadlock' has a meaning of its own in expressions.";
  return namesakes(draft, section).some(other => other.name === name) ? `The name '${name}' is taken.` : '';
}

/** @param {Draft} draft @param {'place' | Timing} kind @param {Spot} at @returns {NetNode} */
export function addNode(draft, kind, at) {
  draft.keepsPositions = true;
  if (kind === 'place') {
    const place = { id: newId(), name: freeName(draft, 'places', 'p1'), value: '0', at };
    draft.places.push(place);
    return place;
  }
  const transition = { id: newId(), name: freeName(draft, 'transitions', 't1'), [kind]: TIMINGS[kind].start, in: [], out: [], inhibit: [], at };
  draft.transitions.push(transition);
  return transition;
}

/** @param {Transition} transition @param {Timing} timing */
export function setTiming(transition, timing) {
  for (const [other, { extra }] of Object.entries(TIMINGS).filter(([key]) => key !== timing)) {
    delete transition[/** @type {Timing} */ (other)];
    delete transition[extra];
  }
  transition[timing] ??= TIMINGS[timing].start;
}

/** Gives the arc, whether it is new or not. @param {Transition} transition @param {Side} side @param {string} place */
export function addArc(transition, side, place) {
  const entry = transition[side].find(arc => arc.name === place) ?? { id: newId(), name: place, value: '1' };
  if (!transition[side].includes(entry)) transition[side].push(entry);
  return entry;
}

/** Null between two nodes of a kind. An inhibitor may be drawn from either end. @param {NetNode} from @param {NetNode} to @param {boolean} inhibits */
export function connect(from, to, inhibits) {
  if (isPlace(from)) return isPlace(to) ? null : addArc(to, inhibits ? 'inhibit' : 'in', from.name);
  return isPlace(to) ? addArc(from, inhibits ? 'inhibit' : 'out', to.name) : null;
}

/** A place takes its arcs with it. Expressions that mention it are left to be marked as mistakes. @param {Draft} draft @param {Set<number>} ids */
export function remove(draft, ids) {
  const places = new Set(draft.places.filter(place => ids.has(place.id)).map(place => place.name));
  /** @template {Item} T @param {T[]} items */
  const kept = items => items.filter(item => !ids.has(item.id));
  for (const transition of draft.transitions) {
    for (const side of SIDES) transition[side] = kept(transition[side]).filter(arc => !places.has(arc.name));
  }
  Object.assign(draft, {
    parameters: kept(draft.parameters), places: kept(draft.places), transitions: kept(draft.transitions),
    rewards: kept(draft.rewards), analyses: kept(draft.analyses),
  });
}

/** @param {Transition} transition */
export const expressionsOf = transition =>
  [...EXPRESSION_KEYS.map(key => transition[key] ?? ''), ...SIDES.flatMap(side => transition[side].map(arc => arc.value))];

/** Follows a renaming of places or parameters. @param {Transition} transition @param {Map<string, string>} names */
export function renameIn(transition, names) {
  for (const key of EXPRESSION_KEYS) {
    const text = transition[key];
    if (text !== undefined && !(key === 'servers' && isSameKeyword(text, 'infinite'))) transition[key] = renamed(text, names);
  }
  for (const arc of SIDES.flatMap(side => transition[side])) Object.assign(arc, { name: names.get(arc.name) ?? arc.name, value: renamed(arc.value, names) });
}

/**
 * The kind that the solver declares for an option tells what the option may mention.
 * @param {Option} option @param {string | undefined} kind @param {Section} section @param {string} from @param {string} to
 */
function renameInOption(option, kind, section, from, to) {
  /** @param {string} text */
  const expression = text => section === 'parameters' ? renamed(text, new Map([[from, to]])) : text;
  if (kind === 'reward' || kind === 'analysis') {
    if (section === (kind === 'reward' ? 'rewards' : 'analyses') && option.value === from) option.value = to;
  } else if (kind !== undefined && kind !== 'choice' && kind !== 'text') {
    option.value &&= expression(option.value);
    option.list &&= expression(option.list);
    for (const entry of option.entries ?? []) {
      if (kind === 'coordinates' && ['place', 'transition', 'reward', 'parameter'].includes(entry.name)) {
        if (section === `${entry.name}s` && entry.value === from) entry.value = to;
      } else if (!(kind === 'numbers' && isSameKeyword(entry.name, 'scale'))) {
        entry.value = expression(entry.value);
      }
      if (kind === 'parameter-distributions' && section === 'parameters' && entry.name === from) entry.name = to;
    }
  }
}

/** Renames an item and every mention of it. @param {Draft} draft @param {Section} section @param {Item} item @param {string} name */
export function rename(draft, section, item, name) {
  if (section === 'places' || section === 'parameters') {
    const names = new Map([[item.name, name]]);
    for (const entry of [...draft.parameters, ...draft.places, ...draft.rewards]) entry.value = renamed(entry.value, names);
    for (const transition of draft.transitions) renameIn(transition, names);
    draft.up &&= renamed(draft.up, names);
  }
  for (const analysis of draft.analyses) {
    const declared = solverNamed(analysis.solver)?.options ?? [];
    for (const option of analysis.options) {
      renameInOption(option, declared.find(other => isSameKeyword(other.name, option.name))?.kind, section, item.name, name);
    }
  }
  item.name = name;
}
