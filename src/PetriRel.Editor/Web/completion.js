// Offers the names that can stand where an expression is being typed.
import { html } from './dom.js';
import { quoted } from './expressions.js';
import { itemsIn, outward, walk } from './scopes.js';
import { scope, state } from './store.js';

const MOST_OFFERS = 8;
const FUNCTIONS = ['count(', 'sum(', 'if(', 'min(', 'max(', 'floor(', 'ceil(', 'abs(', 'sqrt(', 'exp(', 'log('];

/** @param {string} before The text up to the word being typed. @param {string[]} functions @returns {[text: string, kind: string][]} */
function offersAfter(before, functions) {
  const place = walk(state.draft, scope(), before, () => undefined), isMember = before.endsWith('.');
  const scopes = isMember ? outward(place.owner).slice(0, 1) : outward(place.scope);
  return /** @type {[string, string][]} */ ([
    ...scopes.flatMap(itemsIn).map(item => [quoted(item.name), 'components' in item ? 'component' : 'at' in item ? 'place' : 'parameter']),
    ...scopes[0]?.component && scopes[0].body.up ? [['up', 'its condition']] : [],
    ...isMember ? [] : [...functions, ...FUNCTIONS].map(name => [name, 'function']),
  ]);
}

/** Tab takes the marked offer, and so does Enter once an arrow key has picked one. @param {HTMLTextAreaElement} input @param {string[]} functions */
export function complete(input, functions) {
  const list = html('div', { class: 'popup', role: 'listbox', 'aria-label': 'Names' });
  let offers = /** @type {[string, string][]} */ ([]), start = 0, marked = 0, isPicked = false;
  /** @param {string} text */
  function take(text) {
    input.setRangeText(text, start, input.selectionStart, 'end');
    input.dispatchEvent(new Event('input'));
    list.remove();
  }
  function show() {
    const { left, bottom, top, width } = input.getBoundingClientRect();
    list.replaceChildren(...offers.map(([text, kind], index) => html('div',
      { role: 'option', 'aria-selected': String(index === marked), onclick: () => take(text) },
      html('code', {}, text), html('span', { class: 'sign' }, kind))));
    document.body.append(list);
    list.style.cssText = `min-width: ${width}px`;
    list.style.left = `${Math.min(left, innerWidth - list.offsetWidth)}px`;
    list.style.top = `${bottom + list.offsetHeight > innerHeight ? top - list.offsetHeight : bottom}px`;
  }
  input.addEventListener('input', () => {
    const typed = input.value.slice(0, input.selectionStart), word = /[\p{L}\p{N}_]*$/u.exec(typed)?.[0] ?? '';
    [start, marked, isPicked] = [typed.length - word.length, 0, false];
    const all = word || typed.endsWith('.') ? offersAfter(typed.slice(0, start), functions) : [];
    offers = all.some(([text]) => text === word) ? [] : all.filter(([text]) => text.replace(/^'/, '').toLowerCase().startsWith(word.toLowerCase()));
    offers = offers.slice(0, MOST_OFFERS);
    if (offers.length) show();
    else list.remove();
  });
  input.addEventListener('keydown', event => {
    const step = { ArrowDown: 1, ArrowUp: offers.length - 1 }[event.key];
    if (!list.isConnected) return;
    if (step !== undefined) {
      [marked, isPicked] = [(marked + step) % offers.length, true];
      show();
    } else if ((event.key === 'Tab' && !event.shiftKey) || (event.key === 'Enter' && isPicked)) take(offers[marked][0]);
    else if (event.key === 'Escape') list.remove();
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
  input.addEventListener('blur', () => list.remove());
  list.addEventListener('mousedown', event => event.preventDefault());
}
