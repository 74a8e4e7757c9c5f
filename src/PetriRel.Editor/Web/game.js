// The token game. It holds only a list of firings: the library plays them from the initial marking, and the draft is never touched.
import { call, messageOf } from './api.js';
import { isBlock, isPlace } from './net.js';
import { emit, levels, meaning, model, on, state } from './store.js';

const REPLAY_MILLISECONDS = 700;

export const game = {
  /** The transitions fired, by their names in the flat net. Those from `step` on have been taken back. @type {string[]} */
  trace: [],
  step: 0,
  /** Tokens by the flat name of their place; empty outside the game. @type {Map<string, number>} */
  marking: new Map(),
  /** What can fire, with its timing in words. @type {Map<string, string>} */
  enabled: new Map(),
  kind: '',
  /** @type {Pair[]} */
  rewards: [],
  problem: '',
  isReplaying: false,
  /** Which copy of a component the canvas shows, by its id, if not the first. @type {Map<number, number>} */
  copies: new Map(),
};

export const isPlaying = () => state.tab === 'play' || state.tab === 'graph';

/** As in `zone[2].server[5].ok`, for a node on the canvas. @param {NetNode} node */
export function flatName(node) {
  let name = node.name, isOuter = isPlace(node) && node.isOuter, prefix = '';
  for (const { body, component } of levels().reverse()) {
    const bound = isPlace(node) && !prefix && component?.bind.find(entry => entry.name === name);
    if (bound) [name, isOuter] = [bound.value, true];
    else if (body.places.some(place => place.name === name && !place.isOuter)) isOuter = false;
    if (component && !isOuter) prefix = `${component.name}${component.count === undefined ? '' : `[${game.copies.get(component.id) ?? 1}]`}.${prefix}`;
  }
  return prefix + name;
}

/** A block counts as enabled while something in it is. @param {NetNode} node */
export function isEnabled(node) {
  if (game.enabled.size === 0 || isPlace(node)) return false;
  const name = flatName(node);
  return isBlock(node) ? [...game.enabled.keys()].some(other => other.startsWith(`${name}.`) || other.startsWith(`${name}[`)) : game.enabled.has(name);
}

let queue = Promise.resolve(), played = '', replayTimer = 0;

const clear = () => Object.assign(game, { marking: new Map(), enabled: new Map(), kind: '', rewards: [], problem: '' });

async function play() {
  played = meaning();
  try {
    const result = await call('play', { model: model(), trace: game.trace.slice(0, game.step) });
    if (result.fired < game.step) Object.assign(game, { step: result.fired, trace: game.trace.slice(0, result.fired) });
    game.marking = new Map(result.marking.map(({ name, tokens }) => [name, tokens]));
    game.enabled = new Map(result.enabled.map(({ name, value }) => [name, value]));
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

/** @param {string} name */
export const fire = name => moveByHand(() => {
  if (!game.enabled.has(name)) return;
  if (game.trace[game.step] !== name) game.trace = [...game.trace.slice(0, game.step), name];
  game.step++;
});

/** @param {number} step */
export const goToStep = step => moveByHand(() => game.step = step);

/** @param {number} steps */
export const stepBy = steps => moveByHand(() => game.step = Math.max(0, Math.min(game.trace.length, game.step + steps)));

/** Goes to the end of a trace. @param {string[]} trace */
export const follow = trace => moveByHand(() => Object.assign(game, { trace, step: trace.length }));

/** Plays the rest of the trace slowly, or all of it if the game is at its end. @param {string[]} [trace] */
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
