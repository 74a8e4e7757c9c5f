// The Play tab, and the bar that steps through a trace.
import { warnings } from './dialogs.js';
import { button, byId, html, iconButton, note, refill } from './dom.js';
import { group } from './fields.js';
import { fire, game, goToStep, isPlaying, pause, replay, stepBy } from './game.js';
import { on } from './store.js';

const STEPS_AROUND = 40;

/** @param {string} kind */
export const chip = kind => html('span', { class: `chip ${kind}` }, kind);

function history() {
  const first = Math.max(0, game.step - STEPS_AROUND), last = Math.min(game.trace.length, game.step + STEPS_AROUND);
  return html('div', { class: 'trace' }, Array.from({ length: last - first + 1 }, (_, index) => first + index).map(step =>
    button(step === 0 ? 'start' : `${step}. ${game.trace[step - 1]}`, () => goToStep(step),
      { 'aria-pressed': String(step === game.step), class: step > game.step && 'undone' })));
}

/** @param {[string, string][]} lines */
const table = lines => html('table', { class: 'numbers' }, lines.map(cells => html('tr', {}, cells.map(cell => html('td', {}, cell)))));

export const playPanel = () => [
  html('div', { class: 'heading' }, html('h2', {}, 'Token game')),
  note('Click a green transition to fire it. The game ignores time, and never changes the model.'),
  game.problem && warnings([game.problem]),
  game.kind && [
    group('Can fire', game.enabled.size === 0
      ? note('Nothing: this is a deadlock.')
      : [...game.enabled].map(([name, timing]) =>
        button([html('b', {}, name), html('span', { class: 'sign' }, timing)], () => fire(name), { class: 'row' }))),
    group('Firings', history()),
    group('Tokens', table([...game.marking].filter(([, tokens]) => tokens).map(([name, tokens]) => [name, String(tokens)]))),
    game.rewards.length > 0 && group('Reward rates', table(game.rewards.map(({ name, value }) => [name, value]))),
  ],
];

on(['game', 'mode'], () => {
  const { step, trace, kind, enabled, isReplaying } = game;
  byId('game').hidden = !isPlaying();
  refill(byId('game'), () => [
    iconButton('first', 'To the start', () => goToStep(0), { disabled: step === 0 }),
    iconButton('back', 'Step back', () => stepBy(-1), { disabled: step === 0 }),
    isReplaying ? iconButton('pause', 'Pause', pause) : iconButton('play', 'Replay', () => replay(), { disabled: trace.length === 0 }),
    iconButton('forward', 'Step forward', () => stepBy(1), { disabled: step === trace.length }),
    html('span', { class: 'step' }, step === 0 ? 'Initial marking' : `${step} of ${trace.length}: ${trace[step - 1]}`),
    kind && [chip(kind), enabled.size === 0 && chip('deadlock')],
  ]);
});
