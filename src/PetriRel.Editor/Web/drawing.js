// Draws the body on the canvas. Only what has changed is touched, which keeps a large net quick.
import { findings } from './checking.js';
import { isGate, linksOf } from './components.js';
import { byId, fill, svg } from './dom.js';
import { figure, figureOf, linesOf, shapeOf, stances } from './figures.js';
import { flatName, game, isEnabled } from './game.js';
import { outline, pair } from './geometry.js';
import { arcsOf, isBlock, isPlace, nodesOf } from './net.js';
import { endsOf, labelOf, wayOfArc, wayOfLink } from './routes.js';
import { body, insideOf, on, state } from './store.js';

/** @type {Map<number, {element: SVGGElement, look: string}>} */
const drawn = new Map();

/** The group of what is being dragged. @type {Element | undefined} */
let lifted;

/** @param {number} id */
export const elementById = id => drawn.get(id)?.element;

/** @param {Element} element @param {string} name @param {string} value */
function update(element, name, value) {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

/** @param {Place} place */
const tokensOf = place =>
  String(game.marking.get(flatName(place)) ?? (place.isOuter ? 0 : /^\d+$/.test(place.value) ? Number(place.value) : findings.tokens.get(place.id) ?? '…'));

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

/** A block shows the mistakes inside it too. @param {Element} element @param {Item} item @param {string} kind @param {string} description */
function mark(element, item, kind, description) {
  const inside = 'components' in item ? insideOf(/** @type {Component} */ (item))?.id : undefined;
  const mistakes = findings.mistakes.filter(({ owner, path }) => owner === item.id || path.includes(inside ?? 0)).map(mistake => mistake.message);
  update(element, 'class', [kind, state.selection.has(item.id) && 'selected', mistakes.length > 0 && 'wrong'].filter(Boolean).join(' '));
  update(element, 'aria-label', description);
  const title = [description, ...mistakes].join('\n');
  if (element.children[0].textContent !== title) element.children[0].textContent = title;
}

/** @param {NetNode} node */
function drawNode(node) {
  const kind = isBlock(node) && isGate(node) ? 'block gate' : figureOf(node), tokens = isPlace(node) ? tokensOf(node) : '';
  const element = elementOf(node.id, 'nodes', [kind, linesOf(node), tokens, stances.get(node.id)], () => figure(node, tokens));
  const noun = isPlace(node) ? 'Place' : isBlock(node) ? 'Component' : 'Transition';
  mark(element, node, `node ${kind}${isEnabled(node) ? ' enabled' : ''}`, `${noun} ${node.name}`);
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
    svg('text', { class: 'name', y: 4 }, labelOf(arc)),
  ]);
  mark(element, entry, `arc ${side}`, describe(arc));
}

/** Puts nodes and arcs where they belong. @param {NetNode[]} nodes @param {Arc[]} arcs */
export function position(nodes, arcs) {
  for (const { id, at } of nodes) {
    const element = drawn.get(id)?.element;
    if (element) update(element, 'transform', `translate(${at.x} ${at.y})`);
  }
  for (const arc of arcs) {
    const [, halo, line, head, label] = drawn.get(arc.entry.id)?.element.children ?? [], { from, to } = endsOf(arc);
    const way = wayOfArc(arc), shape = outline(shapeOf(from), shapeOf(to), way.bends, true);
    update(halo, 'd', shape.path);
    update(line, 'd', shape.path);
    update(head, 'transform', shape.head);
    update(label, 'transform', `translate(${pair(way.text)})`);
  }
  fill(byId('links'), linksOf(body()).map(link =>
    svg('path', { class: `link ${link.stroke}`, d: outline(shapeOf(link.from), shapeOf(link.to), wayOfLink(link).bends, false).path })));
}

/** Gathers drawn items in one group, which moves at the cost of one. @param {number[]} ids */
export function lift(ids) {
  const elements = ids.flatMap(id => drawn.get(id)?.element ?? []), layers = elements.map(element => element.parentElement);
  const group = lifted = byId('world').insertBefore(svg('g', {}, elements), byId('overlay'));
  return {
    /** @param {Spot} shift */
    move: shift => group.setAttribute('transform', `translate(${shift.x} ${shift.y})`),
    drop() {
      lifted = undefined;
      elements.forEach((element, index) => layers[index]?.append(element));
      group.remove();
    },
  };
}

function draw() {
  const nodes = nodesOf(body()), arcs = arcsOf(body()), ids = new Set([...nodes, ...arcs.map(arc => arc.entry)].map(item => item.id));
  for (const [id, { element }] of [...drawn].filter(([other]) => !ids.has(other))) {
    element.remove();
    drawn.delete(id);
  }
  nodes.forEach(drawNode);
  arcs.forEach(drawArc);
}

// Restored work has its own ids, which may have stood for other things here.
on(['opened'], () => {
  drawn.forEach(({ element }) => element.remove());
  drawn.clear();
});
on(['selection', 'check', 'game'], draw);
on(['draft', 'level', 'routes'], () => {
  // What is being dragged is placed by its group, until the drop redraws it.
  if (lifted) return;
  draw();
  position(nodesOf(body()), arcsOf(body()));
});
