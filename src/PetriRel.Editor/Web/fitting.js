// Fits a delay to durations that the user pastes.
import { call, messageOf } from './api.js';
import { dialog, warnings } from './dialogs.js';
import { button, fill, fromLibrary, html, note } from './dom.js';
import { download } from './files.js';
import { state } from './store.js';

/** @param {string} label @param {string} placeholder */
const column = (label, placeholder) => html('textarea', { class: 'code', 'aria-label': label, placeholder, spellcheck: 'false' });

// They keep their text, so that the same data can be fitted again.
const ended = column('Ended', 'One duration in each line'), running = column('Still running', 'May be empty');

/** @param {Fitted} fitted */
function families({ summary, warnings: all, families: fits, report }) {
  const detail = html('div');
  /** @param {Family} fit */
  const show = fit => fill(detail, fromLibrary(fit.plot), warnings(fit.warnings));
  if (fits.length) show(fits[0]);
  return [
    html('div', { class: 'line' }, note(`${summary}. The lowest AIC is best.`), button('Report', () => download('-fit.html', report), { class: 'link' })),
    warnings(all),
    fits.map((fit, rank) => html('label', { class: 'line' },
      html('input', { type: 'radio', name: 'family', value: fit.delay, checked: rank === 0, onchange: () => show(fit) }),
      html('code', { class: 'named' }, fit.delay), fit.isRejected && html('span', { class: 'chip down' }, 'rejected'),
      html('span', { class: 'sign' }, `AIC ${fit.aic}`))),
    detail,
  ];
}

/** The delay that the user picks; undefined for none. */
export async function fitDelay() {
  const outcome = html('div');
  let stop = new AbortController();

  // A fit of other data than those on show must not be picked.
  ended.oninput = running.oninput = () => {
    stop.abort();
    fill(outcome);
  };
  async function fit() {
    stop.abort();
    const { signal } = stop = new AbortController();
    fill(outcome, note('Fitting…'));
    const content = await call('fit', { ended: ended.value, running: running.value }, { signal }).then(families, problem => warnings([messageOf(problem)]));
    if (!signal.aborted) fill(outcome, content);
  }
  const choice = await dialog('Fit a delay to data', html('div', { class: 'fitting' },
    html('div', {},
      note(`Paste durations in ${state.draft.timeUnit ?? "the model's unit of time"}.`),
      html('span', { class: 'label' }, 'Ended'), ended, html('span', { class: 'label' }, 'Still running'), running, button('Fit', fit)),
    outcome), 'Use this delay');
  stop.abort();
  return choice && /** @type {HTMLInputElement | null} */ (outcome.querySelector(':checked'))?.value;
}
