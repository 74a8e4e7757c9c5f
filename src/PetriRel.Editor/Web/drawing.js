// Draws the net. Only what has changed is touched, which keeps a large net quick.
import { findings } from './checking.js';
import { byId, fill, svg } from './dom.js';
import { game } from './game.js';
import { halfSize, route, sideOfWords, takeStances } from './geometry.js';
import { arcsOf, isPlace, nodesOf, timingOf } from './net.js';
import { on, state } from './store.js';

const LONGEST_CAPTION = 32;
const MOST_DOTS = 4;
const LINE_HEIGHT = 14;

/** @type {Map<number, {element: SVGGElement, look: string}>} */
const drawn = new Map();

/** @param {string} text @param {number} longest */
const cut = (text, longest = LONGEST_CAPTION) => [...text].length > longest ? `${[...text].slice(0, longest - 1).join('')}…` : text;

/** @param {Element} element @param {string} name @param {string} value */
function update(element, name, value) {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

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

/** @param {Place} place */
const tokensOf = place => String(game.marking.get(place.id) ?? (/^\d+$/.test(place.value) ? Number(place.value) : findings.tokens.get(place.id) ?? '?'));

/** @param {string} tokens */
function dots(tokens) {
  const count = Number(tokens), turn = count === 2 ? 0 : count === 3 ? Math.PI / 6 : Math.PI / 4, ring = count === 1 ? 0 : 7;
  if (!(count <= MOST_DOTS)) return [svg('text', { class: 'count', y: 4.5 }, cut(tokens, 5))];
  return Array.from({ length: count }, (_, dot) => turn + 2 * Math.PI * dot / count)
    .map(angle => svg('circle', { class: 'token', r: 3.6, cx: ring * Math.cos(angle), cy: ring * Math.sin(angle) }));
}

/** @param {NetNode} node @param {string[]} lines @param {string} tokens */
function figure(node, lines, tokens) {
  const half = halfSize(node), side = sideOfWords(node);
  /** @param {string} kind @param {number} margin */
  const outline = (kind, margin) => isPlace(node)
    ? svg('circle', { class: kind, r: half.x + margin })
    : svg('rect', { class: kind, x: -half.x - margin, y: -half.y - margin, width: 2 * (half.x + margin), height: 2 * (half.y + margin), rx: margin });
  /** @param {number} line */
  const spot = line => side
    ? { x: side * (half.x + 7), y: 4 + LINE_HEIGHT * (line - lines.length / 2) }
    : { y: line ? half.y + 2 + LINE_HEIGHT * line : -half.y - 8 };
  const alignment = ['left', 'middle', 'right'][side + 1];
  return [
    svg('title'),
    outline('halo', 4),
    outline('figure', 0),
    isPlace(node) && dots(tokens),
    [node.name, ...lines].map((text, line) => svg('text', { class: `${line ? 'caption' : 'name'} ${alignment}`, ...spot(line) }, cut(text))),
    svg('g', { class: 'handle', transform: `translate(${half.x + 13} 0)` }, svg('circle', { r: 8 }), svg('path', { d: 'M-4 0h8M1-3l3 3-3 3' })),
    svg('g', { class: 'badge', transform: `translate(${-half.x - 2} ${4 - half.y})` }, svg('circle', { r: 7 }), svg('text', { y: 4 }, '!')),
  ];
}

/**
 * The element of an item, rebuilt if its traits have changed.
 * @param {number} id @param {string} layer @param {unknown[]} traits @param {() => Child} build
 */
function elementOf(id, layer, traits, build) {
  const known = drawn.get(id) ?? { element: byId(layer).appendChild(svg('g', { 'data-id': id })), look: '' }, look = JSON.stringify(traits);
  if (known.look !== look) fill(known.element, build());
  drawn.set(id, { element: known.element, look });
  return known.element;
}

/** @param {Element} element @param {number} id @param {string} kind @param {string} description */
function mark(element, id, kind, description) {
  const mistakes = findings.mistakes.filter(mistake => mistake.owner === id).map(mistake => mistake.message);
  const classes = [kind, state.selection.has(id) && 'selected', mistakes.length > 0 && 'wrong', game.enabled.has(id) && 'enabled'];
  update(element, 'class', classes.filter(Boolean).join(' '));
  update(element, 'aria-label', description);
  const title = [description, ...mistakes].join('\n');
  if (element.children[0].textContent !== title) element.children[0].textContent = title;
}

/** @param {NetNode} node */
function drawNode(node) {
  const kind = isPlace(node) ? 'place' : `transition ${/^\s*exponential\s*\(/.test(node.delay ?? '') ? 'rate' : timingOf(node)}`;
  const tokens = isPlace(node) ? tokensOf(node) : '';
  const lines = isPlace(node) ? [node.value].filter(value => !/^\d+$/.test(value)) : captions(node);
  const element = elementOf(node.id, 'nodes', [kind, node.name, lines, tokens, halfSize(node), sideOfWords(node)], () => figure(node, lines, tokens));
  mark(element, node.id, `node ${kind}`, isPlace(node) ? `Place ${node.name}` : `Transition ${node.name}`);
  if (isPlace(node)) update(element, 'data-tokens', tokens);
}

/** @param {Arc} arc */
export const describe = ({ side, transition, place }) =>
  side === 'out' ? `Arc from ${transition.name} to ${place.name}` : `${side === 'in' ? 'Arc' : 'Inhibitor'} from ${place.name} to ${transition.name}`;

/** @param {Arc} arc */
function drawArc(arc) {
  const { entry, side } = arc;
  const element = elementOf(entry.id, 'arcs', [side, entry.value], () => [
    svg('title'),
    svg('path', { class: 'halo' }),
    svg('path', { class: 'line' }),
    side === 'inhibit' ? svg('circle', { class: 'ring', cx: -4, r: 4 }) : svg('path', { class: 'head', d: 'M0 0l-9 3.5v-7z' }),
    svg('text', { class: 'name', y: 4 }, entry.value !== '1' && cut(entry.value, 24)),
  ]);
  mark(element, entry.id, `arc ${side}`, describe(arc));
}

/** Puts nodes and arcs where they belong. @param {NetNode[]} nodes @param {Arc[]} arcs */
export function position(nodes, arcs) {
  const all = nodesOf(state.draft);
  for (const { id, at } of nodes) {
    const element = drawn.get(id)?.element;
    if (element) update(element, 'transform', `translate(${at.x} ${at.y})`);
  }
  for (const arc of arcs) {
    const [, halo, line, head, label] = drawn.get(arc.entry.id)?.element.children ?? [], way = route(arc, all);
    update(halo, 'd', way.path);
    update(line, 'd', way.path);
    update(head, 'transform', way.head);
    update(label, 'transform', way.label);
  }
}

/** Gathers drawn items in one group, which moves at the cost of one. @param {number[]} ids */
export function lift(ids) {
  const elements = ids.flatMap(id => drawn.get(id)?.element ?? []), layers = elements.map(element => element.parentElement);
  const group = byId('world').insertBefore(svg('g', {}, elements), byId('overlay'));
  return {
    /** @param {Spot} shift */
    move: shift => group.setAttribute('transform', `translate(${shift.x} ${shift.y})`),
    drop() {
      elements.forEach((element, index) => layers[index]?.append(element));
      group.remove();
    },
  };
}

function draw() {
  const nodes = nodesOf(state.draft), arcs = arcsOf(state.draft), ids = new Set([...nodes, ...arcs.map(arc => arc.entry)].map(item => item.id));
  for (const [id, { element }] of [...drawn].filter(([other]) => !ids.has(other))) {
    element.remove();
    drawn.delete(id);
  }
  nodes.forEach(drawNode);
  arcs.forEach(drawArc);
}

on(['selection', 'check', 'game'], draw);
on(['draft'], () => {
  const arcs = arcsOf(state.draft);
  takeStances(arcs);
  draw();
  position(nodesOf(state.draft), arcs);
});
