// Copy and paste, through the system's clipboard, so that a part can move to another model.
import { counted, toast } from './dom.js';
import { mentions, renamed } from './expressions.js';
import { isPlaying } from './game.js';
import { bounds, distance, plus, snapped } from './geometry.js';
import { expressionsOf, freeName, nodesOf, remove, renameIn, SIDES } from './net.js';
import { pointer } from './pointer.js';
import { edit, newId, setMode, state } from './store.js';
import { reveal } from './viewport.js';

/** @typedef {Pick<Draft, 'parameters' | 'places' | 'transitions'>} Part */

const HEADING = 'PetriRel part of a net\n';
const SHIFT = { x: 40, y: 40 };

/** The selected nodes, with the parameters that they need. */
function selectedPart() {
  const { draft, selection } = state;
  const places = draft.places.filter(place => selection.has(place.id)), transitions = draft.transitions.filter(transition => selection.has(transition.id));
  const needed = new Set([...places.map(place => place.value), ...transitions.flatMap(expressionsOf)].flatMap(mentions));
  for (const name of needed) mentions(draft.parameters.find(parameter => parameter.name === name)?.value ?? '').forEach(other => needed.add(other));
  return places.length + transitions.length ? { parameters: draft.parameters.filter(parameter => needed.has(parameter.name)), places, transitions } : null;
}

/** Arcs to places outside the part stay where the model has such a place, as for a shared repair crew. @param {Part} part */
function insert({ parameters, places, transitions }) {
  const nodes = [...places, ...transitions], { left, top, right, bottom } = bounds(nodes.map(node => node.at)), others = nodesOf(state.draft);
  let shift = pointer.at ? snapped(plus(pointer.at, { x: (left + right) / 2, y: (top + bottom) / 2 }, -1)) : SHIFT;
  while (others.some(other => distance(other.at, plus(nodes[0].at, shift)) < 20)) shift = plus(shift, SHIFT);
  setMode('edit');
  edit(draft => {
    /** @type {Map<string, string>} */
    const names = new Map();
    /** @template {Item} T @param {'parameters' | 'places' | 'transitions'} section @param {T[]} list @param {T} item */
    function add(section, list, item) {
      const name = freeName(draft, section, item.name);
      if (section !== 'transitions') names.set(item.name, name);
      list.push(Object.assign(item, { id: newId(), name }));
    }
    const missing = parameters.filter(({ name }) => !draft.parameters.some(parameter => parameter.name === name));
    missing.forEach(parameter => add('parameters', draft.parameters, parameter));
    places.forEach(place => add('places', draft.places, place));
    for (const entry of [...missing, ...places]) entry.value = renamed(entry.value, names);
    for (const transition of transitions) {
      add('transitions', draft.transitions, transition);
      renameIn(transition, names);
      for (const side of SIDES) {
        transition[side] = transition[side].filter(arc => draft.places.some(place => place.name === arc.name)).map(arc => ({ ...arc, id: newId() }));
      }
    }
    for (const node of nodes) node.at = plus(node.at, shift);
    draft.keepsPositions = true;
    state.selection = new Set(nodes.map(node => node.id));
  });
  reveal(nodes[0].at);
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
  if (event.type === 'cut' && !isPlaying()) edit(draft => remove(draft, state.selection));
  else toast(`Copied ${counted(part.places.length + part.transitions.length, 'node')}.`);
}

/** @param {ClipboardEvent} event */
export function paste(event) {
  const text = event.clipboardData?.getData('text/plain').replaceAll('\r', '') ?? '';
  if (text.startsWith(HEADING)) insert(JSON.parse(text.slice(HEADING.length)));
  else toast('The clipboard holds no part of a net.');
}
