// How each node looks, and what stands beside it.
import { isGate } from './components.js';
import { svg } from './dom.js';
import { RADIUS } from './geometry.js';
import { isBlock, isPlace, timingOf } from './net.js';

const LONGEST_CAPTION = 40;
const LONGEST_IN_BLOCK = 28;
const MOST_DOTS = 4;
const LINE_HEIGHT = 15;

/** The signs of fault trees, 14 wide. @type {Record<string, string>} */
const GATE_SIGNS = { AND: 'M-6 6V0a6 6 0 0 1 12 0v6z', OR: 'M-6 6Q-6-3 0-7Q6-3 6 6Q0 1-6 6z' };

/** As the library last chose them, by the node's id. @type {Map<number, Stance>} */
export const stances = new Map();

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement('canvas').getContext('2d'));
ruler.font = '600 12px Helvetica, Arial, sans-serif';

/** @param {string} text @param {number} longest */
export const cut = (text, longest = LONGEST_CAPTION) => [...text].length > longest ? `${[...text].slice(0, longest - 1).join('')}…` : text;

/** @param {Transition} transition */
function captions({ rate, delay, weight, priority, servers, memory, guard }) {
  const timing = [
    rate ?? delay ?? (weight !== '1' && weight && `weight ${weight}`),
    priority && priority !== '1' && `priority ${priority}`,
    servers && servers !== '1' && `${servers === 'infinite' ? '∞' : servers} servers`,
    memory !== 'restart' && memory,
  ];
  return [timing.filter(Boolean).join(', '), guard ? `if ${guard}` : ''].filter(Boolean);
}

/** Its name, and then its captions. @param {NetNode} node */
export function linesOf(node) {
  if (isPlace(node)) return [node.name, ...node.isOuter || /^\d+$/.test(node.value) ? [] : [node.value]].map(line => cut(line));
  if (!isBlock(node)) return [node.name, ...captions(node)].map(line => cut(line));
  const { components, transitions } = node, [first] = transitions;
  const contents = components.length === 0 && transitions.length === 1
    ? `${first.name} ${first[timingOf(first)]}`
    : (components.length ? components : transitions).map(({ name }) => name).join(', ');
  const caption = node.template ?? node.description ?? contents;
  return [node.count === undefined ? node.name : `${node.name} × ${node.count}`, ...caption ? [caption] : []].map(line => cut(line, LONGEST_IN_BLOCK));
}

/** The library's name for its figure. @param {NetNode} node */
export const figureOf = node => isPlace(node) ? node.isOuter ? 'outer-place' : 'place'
  : isBlock(node) ? 'block'
    : timingOf(node) === 'weight' ? 'immediate' : timingOf(node) === 'rate' || /^\s*exponential\s*\(/.test(node.delay ?? '') ? 'exponential' : 'general';

/** @param {NetNode} node @returns {import('./geometry.js').Shape} */
export function shapeOf(node) {
  const { at } = node;
  if (isPlace(node)) return { at, kind: 'place', half: { x: RADIUS, y: RADIUS } };
  if (isBlock(node)) return { at, kind: 'block', half: { x: Math.max(48, ...linesOf(node).map(line => 16 + ruler.measureText(line).width / 2)), y: 24 } };
  const thickness = timingOf(node) === 'weight' ? 3 : 7.5;
  return { at, kind: 'transition', half: stances.get(node.id)?.isFlat ? { x: RADIUS, y: thickness } : { x: thickness, y: RADIUS } };
}

/** @param {string} tokens */
function dots(tokens) {
  const count = Number(tokens), turn = count === 2 ? 0 : count === 3 ? Math.PI / 6 : Math.PI / 4, ring = count === 1 ? 0 : 7;
  if (!(count <= MOST_DOTS)) return [svg('text', { class: 'count', y: 4.5 }, cut(tokens, 5))];
  return Array.from({ length: count }, (_, dot) => turn + 2 * Math.PI * dot / count)
    .map(angle => svg('circle', { class: 'token', r: 3.6, cx: ring * Math.cos(angle), cy: ring * Math.sin(angle) }));
}

/** The rules are those of Pictures/Stance.cs. @param {NetNode} node @param {Spot} half */
function words(node, half) {
  const lines = linesOf(node), where = isBlock(node) ? 'inside' : stances.get(node.id)?.words ?? 'split';
  /** @param {number} row */
  const below = row => half.y + 2 + LINE_HEIGHT * (row + 0.5);
  return lines.map((text, line) => {
    const y = where === 'split' ? line ? below(line - 1) : -below(0)
      : where === 'above' ? -below(lines.length - 1 - line)
        : where === 'below' ? below(line) : LINE_HEIGHT * (line - (lines.length - 1) / 2);
    const x = where === 'right' ? half.x + 7 : where === 'left' ? -half.x - 7 : 0;
    return svg('text', { class: `${line ? 'caption' : 'name'} ${where}`, x, y: y + 4 }, text);
  });
}

/** @param {NetNode} node @param {string} tokens */
export function figure(node, tokens) {
  const { half } = shapeOf(node), rounding = isBlock(node) && !isGate(node) ? 10 : 0;
  const sign = isBlock(node) && isGate(node) && GATE_SIGNS[node.description ?? ''];
  /** @param {string} kind @param {number} margin @param {number} shift */
  const frame = (kind, margin, shift = 0) => isPlace(node) ? svg('circle', { class: kind, r: half.x + margin }) : svg('rect', {
    class: kind, x: shift - half.x - margin, y: -shift - half.y - margin, width: 2 * (half.x + margin), height: 2 * (half.y + margin), rx: rounding + margin,
  });
  return [
    svg('title'),
    frame('halo', 4),
    isBlock(node) && node.count !== undefined && [frame('copy', 0, 8), frame('copy', 0, 4)],
    frame('figure', 0),
    isPlace(node) && dots(tokens),
    typeof sign === 'string' && svg('path', { class: 'gate-sign', d: sign, transform: 'translate(-26 8)' }),
    words(node, half),
    !isBlock(node)
      && svg('g', { class: 'handle', transform: `translate(${half.x + 13} 0)` }, svg('circle', { r: 8 }), svg('path', { d: 'M-4 0h8M1-3l3 3-3 3' })),
    svg('g', { class: 'badge', transform: `translate(${-half.x - 2} ${4 - half.y})` }, svg('circle', { r: 7 }), svg('text', { y: 4 }, '!')),
  ];
}
