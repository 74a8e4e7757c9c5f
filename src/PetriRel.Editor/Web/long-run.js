import { call, setup } from './api.js';
import { button, html } from './dom.js';

/** How to solve and explore. These are the command line's flags, so they are no part of the model. */
export const settings = { maxStates: setup.maxStates, seed: 1, check: false };

/** Work on the server that shows its progress and can be cancelled. Starting it again cancels the run before. */
export class LongRun {
  #words = html('span');
  #bar = html('progress');
  #stop = new AbortController();

  element = html('div', { class: 'progress', hidden: true }, this.#bar, this.#words, button('Cancel', () => this.cancel()));

  cancel() {
    this.#stop.abort();
    this.element.hidden = true;
  }

  /**
   * Gives undefined if it was cancelled.
   * @template {'graph' | 'solve'} A @param {A} action @param {Actions[A]['request']} request
   */
  async start(action, request) {
    this.cancel();
    const { signal } = this.#stop = new AbortController(), started = Date.now();
    /** @param {Progress} progress */
    const onProgress = ({ analysis, activity, fraction }) => {
      this.#words.textContent = `${analysis ? `${analysis}: ` : ''}${activity} (${Math.floor((Date.now() - started) / 1000)} s)`;
      if (Number.isFinite(fraction)) this.#bar.value = Number(fraction);
      else this.#bar.removeAttribute('value');
    };
    onProgress({ analysis: '', activity: 'starting' });
    this.element.hidden = false;
    try {
      const result = await call(action, { ...settings, ...request }, { signal, onProgress });
      return signal.aborted ? undefined : result;
    } catch (problem) {
      if (!signal.aborted) throw problem;
    } finally {
      if (!signal.aborted) this.element.hidden = true;
    }
  }
}
