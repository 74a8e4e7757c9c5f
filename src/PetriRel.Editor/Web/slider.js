// A slider that tries other values of a parameter. The model changes only when the user keeps one.
import { findings } from './checking.js';
import { button, fill, html } from './dom.js';
import { edit, state } from './store.js';

const STEPS_PER_DECADE = 20;
const MOST_COUNTED = 12;

/** Whole numbers round a small whole number, which may count tokens, and else a decade to either side. @param {number} value */
function stopsAround(value) {
  if (Number.isInteger(value) && value > 1 && value <= MOST_COUNTED) return Array.from({ length: 2 * value + 2 }, (_, index) => index + 1);
  if (value === 0) return Array.from({ length: STEPS_PER_DECADE + 1 }, (_, index) => index / STEPS_PER_DECADE);
  const stops = Array.from({ length: 2 * STEPS_PER_DECADE + 1 }, (_, index) => Number((value * 10 ** (index / STEPS_PER_DECADE - 1)).toPrecision(2)));
  return [...new Set([...stops, value])].sort((a, b) => a - b);
}

export class Slider {
  #name = html('select', { 'aria-label': 'Parameter to vary', onchange: () => this.reset(true) });
  #range = html('input', { type: 'range', 'aria-label': 'Slider', oninput: () => this.#moved() });
  #value = html('output', { class: 'code' });
  #keep = button('Keep', () => this.#adopt(), { title: 'Write this value into the model' });
  #stops = [0];
  #own = 0;
  #onChange;

  element = html('div', { class: 'slider' }, this.#name, this.#range, this.#value, this.#keep);

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /** The value being tried; none while the slider is at the model's own. @returns {Pair[]} */
  get set() {
    const value = this.#stops[this.#range.valueAsNumber];
    return this.#name.value && value !== this.#own ? [{ name: this.#name.value, value: String(value) }] : [];
  }

  /** Goes back to the model's own value. @param {boolean} tells Whether results of another value are to be replaced. */
  reset(tells = false) {
    const names = [...findings.parameters.keys()], picked = names.includes(this.#name.value) ? this.#name.value : '', wasMoved = !this.#keep.hidden;
    fill(this.#name, html('option', { value: '' }, 'What if…'), names.map(name => html('option', { value: name }, name)));
    this.#name.value = picked;
    this.#stops = stopsAround(this.#own = Number(findings.parameters.get(picked) ?? 0));
    Object.assign(this.#range, { max: this.#stops.length - 1, hidden: !picked }).value = String(this.#stops.indexOf(this.#own));
    this.element.hidden = names.length === 0;
    this.#show();
    if (tells && wasMoved) this.#onChange();
  }

  #show() {
    this.#value.textContent = this.#name.value && `= ${Number(this.#stops[this.#range.valueAsNumber].toPrecision(6))}`;
    this.#keep.hidden = this.set.length === 0;
  }

  #moved() {
    this.#show();
    this.#onChange();
  }

  #adopt() {
    const [{ name, value }] = this.set;
    edit(() => state.draft.parameters.filter(parameter => parameter.name === name).forEach(parameter => parameter.value = value));
    findings.parameters.set(name, value);
    this.reset(true);
  }
}
