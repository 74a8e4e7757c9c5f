// The right-click menu of the canvas.
import { duplicate } from './clipboard.js';
import { add, arrange, deleteSelection, freeSpot, renameInPlace, selectedNodes, startArc } from './commands.js';
import { makeComponent, placeTemplate, selectedBlock, stepInto, stepOut } from './components.js';
import { button, html } from './dom.js';
import { isPlaying } from './game.js';
import { isPlace } from './net.js';
import { pointer } from './pointer.js';
import { amend, state } from './store.js';
import { canvas, fit, toNet } from './viewport.js';

/** @typedef {[words: string, key: string, run: () => unknown] | false | undefined} Choice */

/** @param {Spot} at @returns {Choice[]} */
function choices(at) {
  const nodes = selectedNodes(), block = selectedBlock(), only = state.selection.size === 1 ? nodes.at(0) : undefined;
  /** @type {Choice[]} */
  const moves = [block && ['Step into it', 'Enter', () => stepInto(block)], state.path.length > 0 && ['Step out', 'Esc', stepOut]];
  if (isPlaying()) return [...moves, ['Fit to the window', 'F', fit]];
  if (state.selection.size === 0) {
    return [
      ['Add a place', 'P', () => add('place')], ['Add an exponential transition', 'T', () => add('rate')],
      ['Add a transition with any delay', 'D', () => add('delay')], ['Add an immediate transition', 'I', () => add('weight')],
      ['Add a component', 'C', () => add('component')],
      ...state.draft.templates.map(template => /** @type {Choice} */ ([`Place ${template.name}`, '', () => placeTemplate(template, freeSpot(at))])),
      ...moves, ['Lay out automatically', '', arrange], ['Fit to the window', 'F', fit],
    ];
  }
  const place = only && isPlace(only) && !only.isOuter && /^\d+$/.test(only.value) && only;
  return [
    moves[0],
    only && ['Rename', 'F2', renameInPlace],
    place && ['Add a token', '', () => amend(() => place.value = String(Number(place.value) + 1))],
    place && Number(place.value) > 0 && ['Remove a token', '', () => amend(() => place.value = String(Number(place.value) - 1))],
    only && !block && ['Start an arc', 'A', () => startArc(false)],
    only && !block && ['Start an inhibitor arc', 'H', () => startArc(true)],
    nodes.length > 0 && ['Duplicate', 'Ctrl+D', duplicate],
    nodes.length > 0 && ['Make a component', 'Ctrl+G', makeComponent],
    ['Delete', 'Del', deleteSelection],
  ];
}

/** @param {Spot} corner In pixels of the window. */
export function showMenu(corner) {
  const at = toNet({ clientX: corner.x, clientY: corner.y });
  const items = choices(at).flatMap(choice => choice ? [choice] : []).map(([words, key, run]) =>
    button([words, html('span', { class: 'sign', 'aria-hidden': 'true' }, key)], () => {
      canvas.focus();
      pointer.at = at;
      run();
    }, { class: 'row', role: 'menuitem' }));
  const menu = html('div', { class: 'popup', role: 'menu' }, items);
  menu.addEventListener('focusout', event => menu.contains(/** @type {Node | null} */ (event.relatedTarget)) || queueMicrotask(() => menu.remove()));
  menu.addEventListener('mousedown', event => event.preventDefault());
  menu.addEventListener('contextmenu', event => event.preventDefault());
  menu.addEventListener('keydown', event => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    event.stopPropagation();
    if (event.key === 'Escape') canvas.focus();
    else if (step) items.at((items.findIndex(item => item === document.activeElement) + step) % items.length)?.focus();
  });
  document.body.append(menu);
  menu.style.left = `${Math.min(corner.x, innerWidth - menu.offsetWidth)}px`;
  menu.style.top = `${Math.max(0, Math.min(corner.y, innerHeight - menu.offsetHeight))}px`;
  items[0].focus();
}
