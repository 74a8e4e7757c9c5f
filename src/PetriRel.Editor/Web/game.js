// The token game. It holds only a list of firings: the library plays them from the initial marking, and the draft is never touched.
import { call, messageOf } from './api.js';
import { emit, meaning, model, on, state } from './store.js';

const REPLAY_MILLISECONDS = 700;

export const game = {
  /** The ids of the transitions fired. Those from `step` on have been taken back. @type {number[]} */
  trace: [],
  step: 0,
  /** Tokens by the id of their place; empty outside the game. @type {Map<number, number>} */
  marking: new Map(),
  /** What can fire, with its timing in words. @type {Map<number, string>} */
  enabled: new Map(),
  kind: '',
  /** @type {Entry[]} */
  rewards: [],
  problem: '',
  isReplaying: false,
};

export const isPlaying = () => state.tab === 'play' || state.tab === 'graph';

let queue = Promise.resolve(), played = '', replayTimer = 0;

const clear = () => Object.assign(game, { marking: new Map(), enabled: new Map(), kind: '', rewards: [], problem: '' });

async function play() {
  const places = state.draft.places.map(place => place.id), transitions = state.draft.transitions.map(transition => transition.id);
  played = meaning();
  try {
    const result = await call('play', { model: model(), trace: game.trace.slice(0, game.step).map(id => transitions.indexOf(id)) });
    if (result.fired < game.step) Object.assign(game, { step: result.fired, trace: game.trace.slice(0, result.fired) });
    game.marking = new Map(places.map((id, index) => [id, result.marking[index]]));
    game.enabled = new Map(result.enabled.map(({ transition, timing }) => [transitions[transition], timing]));
    Object.assign(game, { kind: result.kind, rewards: result.rewards, problem: '' });
  } catch (problem) {
    clear().problem = messageOf(problem);
  }
}

/** Moves are made in turn, each from where the last one ended, however fast they are asked for. @param {() => void} change */
function move(change) {
  return queue = queue.then(async () => {
    change();
    if (isPlaying()) await play();
    if (!isPlaying()) clear();
    emit('game');
  });
}

export function pause() {
  clearTimeout(replayTimer);
  game.isReplaying = false;
  emit('game');
}

/** @param {() => void} change */
function moveByHand(change) {
  pause();
  return move(change);
}

/** @param {number} id */
export const fire = id => moveByHand(() => {
  if (!game.enabled.has(id)) return;
  if (game.trace[game.step] !== id) game.trace = [...game.trace.slice(0, game.step), id];
  game.step++;
});

/** @param {number} step */
export const goTo = step => moveByHand(() => game.step = step);

/** @param {number} steps */
export const stepBy = steps => moveByHand(() => game.step = Math.max(0, Math.min(game.trace.length, game.step + steps)));

/** Goes to the end of a trace. @param {number[]} trace */
export const follow = trace => moveByHand(() => Object.assign(game, { trace, step: trace.length }));

/** Plays the rest of the trace slowly, or all of it if the game is at its end. @param {number[]} [trace] */
export async function replay(trace) {
  const next = () => {
    clearTimeout(replayTimer);
    if (game.step >= game.trace.length) pause();
    else if (game.isReplaying) replayTimer = setTimeout(() => move(() => game.step++).then(next), REPLAY_MILLISECONDS);
  };
  await moveByHand(() => {
    const step = trace || game.step === game.trace.length ? 0 : game.step;
    Object.assign(game, { trace: trace ?? game.trace, step, isReplaying: true });
  });
  next();
}

on(['opened'], () => follow([]));
on(['mode'], () => (isPlaying() || game.kind || game.problem) && stepBy(0));
on(['draft'], () => isPlaying() && played !== meaning() && stepBy(0));
