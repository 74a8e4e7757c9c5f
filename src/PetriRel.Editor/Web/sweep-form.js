// Solves the analyses over a range of one parameter. Like the command line's sweep, it is no part of the model.
import { findings } from './checking.js';
import { button, fill, html, note } from './dom.js';
import { field, kept } from './fields.js';
import { solve } from './results.js';
import { on } from './store.js';

const FIRST_POINTS = 9;

/** @param {string} label */
const numberInput = label => html('input', { type: 'text', class: 'code', 'aria-label': `Sweep ${label}`, autocomplete: 'off' });

const name = html('select', { 'aria-label': 'Parameter to sweep', onchange: suggest });
const [from, to, points] = ['from', 'to', 'points'].map(numberInput);
const scale = html('select', { 'aria-label': 'Scale of the sweep' },
  html('option', { value: '' }, 'linear scale'), html('option', { value: ':log' }, 'log scale'));

/** A small whole number may count tokens, so it gets whole steps. */
function suggest() {
  const value = Number(findings.parameters.get(name.value) ?? 1), isCount = Number.isInteger(value) && value > 0 && value <= FIRST_POINTS;
  const range = isCount ? [Math.max(1, value - 2), value + 2, value + 3 - Math.max(1, value - 2)] : [value / 2, value ? 2.5 * value : 1, FIRST_POINTS];
  [from.value, to.value, points.value] = range.map(number => String(Number(number.toPrecision(3))));
}

const sweep = () => solve({ analyses: [], vary: [{ name: name.value, value: `${from.value}:${to.value}:${points.value}${scale.value}` }] });

const form = html('details', { class: 'group' },
  html('summary', {}, 'Sweep a parameter'),
  field('Parameter', html('div', { class: 'line' }, name, scale),
    html('div', { class: 'line' }, Object.entries({ from, to, points }).map(([label, input]) => [html('span', { class: 'sign' }, label), input]))),
  html('div', { class: 'line' }, button('Sweep', sweep), note('Solves every analysis at each value.')));

let offered = '';

export const sweepForm = () => kept(form, () => {
  const names = [...findings.parameters.keys()], picked = name.value;
  form.hidden = names.length === 0;
  if (offered === (offered = JSON.stringify(names))) return;
  fill(name, names.map(value => html('option', { value, selected: value === picked }, value)));
  if (name.value !== picked) suggest();
});

on(['opened'], () => {
  offered = '';
  fill(name);
});
