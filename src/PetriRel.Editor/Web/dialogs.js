import { messageOf } from './api.js';
import { button, html, iconButton } from './dom.js';

/**
 * Shows a dialog, and tells which choice was made: undefined if it was dismissed. The first choice is the one that Enter makes.
 * @param {string} title @param {Child} body @param {string[]} choices @returns {Promise<string | undefined>}
 */
export function dialog(title, body, ...choices) {
  const dismiss = () => { box.close(); };
  const box = html('dialog', { 'aria-label': title }, html('form', { method: 'dialog' },
    html('h2', {}, title),
    html('div', { class: 'body' }, body),
    choices.length > 0 && html('div', { class: 'choices' },
      button('Cancel', dismiss),
      choices.map((choice, index) => html('button', { value: choice, class: index === 0 && 'primary' }, choice))),
    iconButton('close', 'Close', dismiss)));
  document.body.append(box);
  box.showModal();
  return new Promise(resolve => box.addEventListener('close', () => {
    box.remove();
    resolve(box.returnValue || undefined);
  }));
}

/** @param {string[]} texts */
export const warnings = texts => texts.map(text => html('p', { class: 'warning' }, text));

/** Does some work, and tells the user if it fails. @template T @param {string} failure @param {() => Promise<T>} work */
export async function attempt(failure, work) {
  document.body.classList.add('busy');
  try {
    return await work();
  } catch (problem) {
    dialog(failure, warnings([messageOf(problem)]));
  } finally {
    document.body.classList.remove('busy');
  }
}
