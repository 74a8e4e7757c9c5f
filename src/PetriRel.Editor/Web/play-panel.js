// The Play tab, and the bar that steps through a trace.
import { warnings } from './dialogs.js';
import { button, byId, html, iconButton, note, refill } from './dom.js';
import { group } from './fields.js';
import { fire, game, goTo, isPlaying, pause, replay, stepBy } from './game.js';
import { on, state } from './store.js';

const STEPS_AROUND = 40;

/** @param {number} id */
const nameOf = id => state.draft.transitions.find(transition => transition.id === id)?.name ?? '(deleted)';

/** @param {string} kind */
export const chip = kind => html('span', { class: `chip ${kind}` }, kind);

function history() {
  const first = Math.max(0, game.step - STEPS_AROUND), last = Math.min(game.trace.length, game.step + STEPS_AROUND);
  return html('div', { class: 'trace' }, Array.from({ length: last - first + 1 }, (_, index) => first + index).map(step =>
    button(step === 0 ? 'start' : `${step}. ${nameOf(game.trace[step - 1])}`, () => goTo(step),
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
      : [...game.enabled].map(([id, timing]) =>
        button([html('b', {}, nameOf(id)), html('span', { class: 'sign' }, timing)], () => fire(id), { class: 'row' }))),
    group('Firings', history()),
    group('Tokens', table(state.draft.places.filter(place => game.marking.get(place.id)).map(place => [place.name, String(game.marking.get(place.id))]))),
    game.rewards.length > 0 && group('Reward rates', table(game.rewards.map(({ name, value }) => [name, value]))),
  ],
];

on(['game', 'mode'], () => {
  const { step, trace, kind, enabled, isReplaying } = game;
  byId('game').hidden = !isPlaying();
  refill(byId('game'), () => [
    iconButton('first', 'To the start', () => goTo(0), { disabled: step === 0 }),
    iconButton('back', 'Step back', () => stepBy(-1), { disabled: step === 0 }),
    isReplaying ? iconButton('pause', 'Pause', pause) : iconButton('play', 'Replay', () => replay(), { disabled: trace.length === 0 }),
    iconButton('forward', 'Step forward', () => stepBy(1), { disabled: step === trace.length }),
    html('span', { class: 'step' }, step === 0 ? 'Initial marking' : `${step} of ${trace.length}: ${nameOf(trace[step - 1])}`),
    kind && [chip(kind), enabled.size === 0 && chip('deadlock')],
  ]);
});
