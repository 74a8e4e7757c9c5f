// The Solve tab, and the results under the net.
import { analysisForm } from './analysis-form.js';
import { messageOf, setup } from './api.js';
import { findings } from './checking.js';
import { warnings } from './dialogs.js';
import { button, byId, fill, fromLibrary, html, iconButton, note } from './dom.js';
import { adder, field, kept, nameInput, remover } from './fields.js';
import { download } from './files.js';
import { isPlaying } from './game.js';
import { LongRun, settings } from './long-run.js';
import { freeName } from './net.js';
import { meaning, model, newId, on, setMode, state } from './store.js';

const run = new LongRun();

/** The results on show, with what was asked and of which model. @type {{solved: Solved, analyses: string[], of: string} | null} */
let shown = null;
let isDockOpen = false, areSettingsOpen = false;

/** Which analyses the user has folded or unfolded, by id. @type {Map<number, boolean>} */
export const unfolded = new Map();

function showDock() {
  const results = shown, isStale = results !== null && results.of !== meaning();
  byId('dock').hidden = !isDockOpen || isPlaying();
  byId('results').classList.toggle('stale', isStale);
  fill(byId('dock-bar'),
    html('h2', {}, 'Results'),
    run.element,
    results && (isStale
      ? [
        html('span', { class: 'chip vanishing' }, 'The model has changed since'),
        button('Solve again', () => solve(results.analyses.filter(name => state.draft.analyses.some(other => other.name === name)))),
      ]
      : [
        button('Report', () => solve(results.analyses, true), { title: 'Solves again, and downloads one HTML file with the net, its graph and the results' }),
        button('CSV', () => download('-results.csv', results.solved.csv)),
        button('JSON', () => download('-results.json', results.solved.json)),
      ]),
    iconButton('close', 'Close the results', closeDock));
}

function closeDock() {
  run.cancel();
  isDockOpen = false;
  showDock();
}

/** @param {string[]} analyses Empty for all. @param {boolean} wantsReport */
export async function solve(analyses, wantsReport = false) {
  if (isPlaying()) setMode('solve');
  const of = meaning(), results = byId('results');
  [shown, isDockOpen] = [null, true];
  fill(results);
  showDock();
  try {
    const solved = await run.start('solve', { model: model(), analyses, wantsReport });
    shown = solved ? { solved, analyses, of } : null;
    fill(results, solved ? fromLibrary(solved.html) : run.element.hidden && note('Cancelled.'));
    if (solved?.report) download('-report.html', solved.report);
  } catch (problem) {
    fill(results, warnings([messageOf(problem)]));
  }
  showDock();
}

/** @param {Analysis} analysis */
function card(analysis) {
  const isOpen = unfolded.get(analysis.id) ?? state.draft.analyses.length === 1;
  const title = kept(html('summary'), element => {
    fill(element, html('b', {}, analysis.name), analysis.name !== analysis.solver && html('span', { class: 'sign' }, analysis.solver));
    element.classList.toggle('wrong', findings.mistakes.some(mistake => mistake.owner === analysis.id));
  });
  const details = html('details', { open: isOpen }, title,
    field('name', nameInput('Name of the analysis', 'analyses', analysis)), analysisForm(analysis));
  details.addEventListener('toggle', () => unfolded.set(analysis.id, details.open));
  return html('div', { class: 'analysis' }, details,
    html('div', { class: 'corner' }, iconButton('play', 'Solve only this', () => solve([analysis.name])), remover('Remove the analysis', analysis)));
}

/** @param {string} solver */
function addAnalysis(solver) {
  const analysis = { id: newId(), name: freeName(state.draft, 'analyses', solver), solver, options: [] };
  for (const other of state.draft.analyses) unfolded.set(other.id, false);
  unfolded.set(analysis.id, true);
  state.draft.analyses.push(analysis);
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
  html('div', { class: 'heading' }, html('h2', {}, 'Analyses'), button('Solve', () => solve([]), { class: 'primary', title: 'Ctrl+Enter' })),
  state.draft.analyses.length === 0 && note('Without an analysis, Solve gives the steady state.'),
  state.draft.analyses.map(card),
  adder('Add an analysis', () => setup.solvers.map(solver => solver.name), addAnalysis),
  settingsForm(),
];

on(['draft', 'mode'], () => isDockOpen && showDock());
on(['opened'], closeDock);
