// The Solve tab.
import { analysisForm, begin, solverChoices } from './analysis-form.js';
import { findings } from './checking.js';
import { button, fill, html, iconButton, note } from './dom.js';
import { field, kept, nameInput, remover } from './fields.js';
import { settings } from './long-run.js';
import { freeName, solverNamed } from './net.js';
import { solve } from './results.js';
import { state } from './store.js';
import { sweepForm } from './sweep-form.js';

let areSettingsOpen = false;

/** Which analyses the user has folded or unfolded, by name. @type {Map<string, boolean>} */
export const unfolded = new Map();

/** @param {Analysis} analysis */
function card(analysis) {
  const isOpen = unfolded.get(analysis.name) ?? state.draft.analyses.length === 1;
  const title = kept(html('summary'), element => {
    fill(element, html('b', {}, analysis.name), html('span', { class: 'sign' }, solverNamed(analysis.solver)?.title ?? analysis.solver));
    element.classList.toggle('wrong', findings.mistakes.some(mistake => mistake.owner === analysis.id));
  });
  const details = html('details', { open: isOpen }, title,
    field('name', nameInput('Name of the analysis', 'analyses', analysis)), analysisForm(analysis));
  details.addEventListener('toggle', () => unfolded.set(analysis.name, details.open));
  return html('div', { class: 'analysis' }, details,
    html('div', { class: 'corner' },
      iconButton('play', 'Solve only this', () => solve({ analyses: [analysis.name] })), remover('Remove the analysis', analysis)));
}

function analysisAdder() {
  const choices = [['', 'Add an analysis…'], ...solverChoices()].map(([value, words]) => html('option', { value }, words));
  const select = html('select', { class: 'adder', 'aria-label': 'Add an analysis', onchange: add }, choices);
  function add() {
    const name = freeName(state.draft, 'analyses', select.value);
    for (const other of state.draft.analyses) unfolded.set(other.name, false);
    unfolded.set(name, true);
    begin(name, select.value);
  }
  return select;
}

function settingsForm() {
  /** @param {string} label @param {'seed' | 'maxStates'} key @param {number} min */
  function whole(label, key, min) {
    const input = html('input', { type: 'number', 'aria-label': label, value: settings[key], min, max: 2 ** 31 - 1, required: true });
    input.addEventListener('change', () => input.value = String(settings[key] = input.validity.valid ? Number(input.value) : settings[key]));
    return field(label, input);
  }
  const check = html('input', { type: 'checkbox', checked: settings.check });
  check.addEventListener('change', () => settings.check = check.checked);
  const details = html('details', { class: 'group', open: areSettingsOpen },
    html('summary', {}, 'Settings'),
    html('div', { class: 'checks' }, html('label', {}, check, 'Check each result by simulation')),
    whole('Seed of simulations', 'seed', 0),
    whole('Most markings to explore', 'maxStates', 1));
  details.addEventListener('toggle', () => areSettingsOpen = details.open);
  return details;
}

export const solvePanel = () => [
  html('div', { class: 'heading' }, html('h2', {}, 'Analyses'),
    button('Solve', () => solve({ analyses: [] }), { class: 'primary', title: 'Ctrl+Enter' })),
  state.draft.analyses.length === 0 && note('Without an analysis, Solve gives the steady state.'),
  state.draft.analyses.map(card),
  analysisAdder(),
  sweepForm(),
  settingsForm(),
];
