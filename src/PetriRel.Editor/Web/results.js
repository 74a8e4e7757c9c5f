// The results under the net.
import { messageOf } from './api.js';
import { warnings } from './dialogs.js';
import { button, byId, fill, fromLibrary, html, iconButton, note } from './dom.js';
import { download } from './files.js';
import { isPlaying } from './game.js';
import { LongRun } from './long-run.js';
import { enliven } from './plots.js';
import { Slider } from './slider.js';
import { meaning, model, on, setMode, state } from './store.js';

const run = new LongRun(), slider = new Slider(slide), actions = html('div', { class: 'line' });

/** What was last asked, and of which model. @type {{question: Question, of: string, solved?: Solved}} */
let last = { question: { analyses: [] }, of: '' };
let isDockOpen = false, isSliding = false, isSlideDue = false;

function showDock() {
  const { question, of, solved } = last, isStale = of !== meaning();
  byId('dock').hidden = !isDockOpen || isPlaying();
  byId('results').classList.toggle('stale', isStale && solved !== undefined);
  slider.element.inert = isStale;
  const analyses = question.analyses.filter(name => state.draft.analyses.some(other => other.name === name));
  fill(actions, solved && (isStale
    ? [html('span', { class: 'chip vanishing' }, 'The model has changed since'), button('Solve again', () => solve({ analyses, vary: question.vary }))]
    : [
      button('Report', () => ask(question, true), { title: 'Solves again, and downloads one HTML file with the answers, the net and its graph' }),
      button('CSV', () => download('-results.csv', solved.csv)),
      button('JSON', () => download('-results.json', solved.json)),
    ]));
}

function closeDock() {
  run.cancel();
  isDockOpen = isSlideDue = false;
  showDock();
}

/** What the user has unfolded stays so. @param {Solved} solved @param {Question} question */
function showResults(solved, { set = [] }) {
  const results = byId('results'), wereOpen = [...results.querySelectorAll('details')].map(details => details.open);
  const tried = set.map(({ name, value }) => html('p', { class: 'tried' }, `With ${name} = ${value} in place of the model's value.`));
  const { scrollTop } = results;
  fill(results, tried, fromLibrary(solved.html));
  results.querySelectorAll('figure.plot').forEach((figure, index) => enliven(figure, solved.plots[index]));
  results.querySelectorAll('details').forEach((details, index) => details.open = wereOpen[index] ?? false);
  results.scrollTop = scrollTop;
}

/** @param {Question} question @param {boolean} wantsReport */
async function ask(question, wantsReport = false) {
  const own = last = { question, of: meaning(), solved: /** @type {Solved | undefined} */ (undefined) }, results = byId('results');
  results.setAttribute('aria-busy', 'true');
  showDock();
  try {
    const solved = own.solved = await run.start('solve', { ...question, model: model(), wantsReport });
    if (own !== last) return;
    if (solved) showResults(solved, question);
    else fill(results, note('Cancelled.'));
    if (solved?.report) download('-report.html', solved.report);
  } catch (problem) {
    fill(results, warnings([messageOf(problem)]));
  }
  results.removeAttribute('aria-busy');
  showDock();
}

/** One run at a time, and then one more for where the slider has got to. */
async function slide() {
  isSlideDue = true;
  if (isSliding) return;
  for (isSliding = true; isSlideDue;) {
    isSlideDue = false;
    await ask({ ...last.question, set: slider.set.filter(({ name }) => name !== last.question.vary?.[0].name) });
  }
  isSliding = false;
}

/** @param {Question} question */
export function solve(question) {
  if (isPlaying()) setMode('solve');
  [isDockOpen, isSlideDue] = [true, false];
  slider.reset();
  fill(byId('results'));
  return ask(question);
}

const sizer = iconButton('larger', 'More room for the results', () => {
  sizer.setAttribute('aria-pressed', String(document.body.classList.toggle('results-only')));
});
fill(byId('dock-bar'), html('h2', {}, 'Results'), slider.element, run.element, actions, sizer, iconButton('close', 'Close the results', closeDock));

on(['draft', 'mode'], () => isDockOpen && showDock());
on(['check'], () => slider.set.length === 0 && slider.reset());
on(['opened'], closeDock);
