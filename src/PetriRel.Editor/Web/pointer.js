// The mouse on the canvas, and the arc that is being drawn.
import { selectedNodes } from './commands.js';
import { byId, fill, svg, toast } from './dom.js';
import { lift, position } from './drawing.js';
import { fire, flatName, isPlaying } from './game.js';
import { bounds, bowThrough, distance, plus, snapped } from './geometry.js';
import { showMenu } from './menu.js';
import { addNode, arcsOf, canJoin, connect, isBlock, isPlace, nodesOf } from './net.js';
import { amend, body, edit, emit, on, select, setMode, state } from './store.js';
import { canvas, pan, toNet, zoom } from './viewport.js';

/** @typedef {{move?: (event: PointerEvent) => void, end?: (event: PointerEvent, dragged: boolean) => void, cancel?: () => void}} Gesture */

const DRAG_PIXELS = 4;

export const pointer = {
  /** Where the mouse is on the net, if it is there and has moved since a key last used it. @type {Spot | null} */
  at: null,
  /** The start of an arc that waits for its end. @type {{from: NetNode, inhibits: boolean} | null} */
  arc: null,
  holdsSpace: false,
};

/** @type {(Gesture & {start: Spot, dragged: boolean}) | null} */
let gesture = null;

export const isDragging = () => gesture !== null;

/** @param {MouseEvent} event */
function under(event) {
  const element = document.elementFromPoint(event.clientX, event.clientY), id = Number(element?.closest('#canvas [data-id]')?.getAttribute('data-id'));
  return { id, node: nodesOf(body()).find(node => node.id === id), isHandle: Boolean(element?.closest('.handle')), isOnCanvas: canvas.contains(element) };
}

/** @param {Spot} to */
export function stretchArc(to) {
  const from = pointer.arc?.from.at;
  fill(byId('overlay'), from && svg('line', { class: 'pending', x1: from.x, y1: from.y, x2: to.x, y2: to.y }));
}

export function cancelGesture() {
  const cancelled = gesture;
  pointer.arc = gesture = null;
  cancelled?.cancel?.();
  fill(byId('overlay'));
}

/** Ends the waiting arc at a node, or at a new node on an empty spot. @param {NetNode | Spot} target */
export function finishArc(target) {
  const arc = pointer.arc;
  cancelGesture();
  toast('');
  if (!arc || target === arc.from) return;
  if ('id' in target && !canJoin(arc.from, target)) {
    return toast(isBlock(target) ? 'To share a place with a component, step into it and add an outer place.' : 'An arc joins a place and a transition.');
  }
  edit(shown => {
    const to = 'id' in target ? target : addNode(shown, isPlace(arc.from) ? 'rate' : 'place', snapped(target));
    connect(arc.from, to, arc.inhibits);
    state.selection = new Set([to.id]);
  });
}

/** @param {NetNode} from @param {boolean} inhibits @returns {Gesture} */
function drawingArc(from, inhibits) {
  pointer.arc = { from, inhibits };
  return {
    end(event, dragged) {
      // After a mere click the arc waits for a second one.
      const { node, isOnCanvas } = under(event);
      if (dragged && isOnCanvas) finishArc(node ?? toNet(event));
      else if (dragged) cancelGesture();
    },
  };
}

/** @param {PointerEvent} start @returns {Gesture} */
function panning(start) {
  let last = start;
  return {
    move(event) {
      pan(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    },
    end(event, dragged) {
      if (dragged || start.button !== 2) return;
      const { id } = under(event);
      if (!state.selection.has(id)) select(id ? [id] : []);
      showMenu({ x: event.clientX, y: event.clientY });
    },
  };
}

/** @param {PointerEvent} start @param {NetNode} held @returns {Gesture} */
function moving(start, held) {
  const nodes = selectedNodes(), origins = nodes.map(node => node.at);
  /** @param {number} ends */
  const arcsHeldAt = ends => arcsOf(body()).filter(arc => [arc.place, arc.transition].filter(node => state.selection.has(node.id)).length === ends);
  const stretched = arcsHeldAt(1), origin = held.at, grip = plus(origin, toNet(start), -1);
  /** @type {ReturnType<typeof lift> | undefined} */
  let lifted;
  /** @param {Spot} shift */
  function shiftBy(shift) {
    lifted ??= lift([...arcsHeldAt(2).map(arc => arc.entry.id), ...nodes.map(node => node.id)]);
    lifted.move(shift);
    nodes.forEach((node, index) => node.at = plus(origins[index], shift));
    position([], stretched);
  }
  return {
    move: event => shiftBy(plus(snapped(plus(toNet(event), grip)), origin, -1)),
    cancel() {
      shiftBy({ x: 0, y: 0 });
      lifted?.drop();
      emit('routes');
    },
    end(_, dragged) {
      lifted?.drop();
      if (dragged) return amend(() => body().keepsPositions = true);
      select(isPlaying() && !isBlock(held) ? [] : [held.id]);
      if (isPlaying() && !isPlace(held)) fire(flatName(held));
    },
  };
}

/** @param {Arc} arc @returns {Gesture} */
function bending(arc) {
  const before = arc.entry.bow;
  /** @param {number | undefined} bow */
  function bend(bow) {
    arc.entry.bow = bow;
    position([], [arc]);
  }
  return {
    move: event => bend(bowThrough(arc, toNet(event))),
    cancel: () => bend(before),
    end: (_, dragged) => dragged && edit(shown => shown.keepsPositions = true),
  };
}

/** @param {PointerEvent} start @param {number[]} kept @returns {Gesture} */
function framing(start, kept) {
  const corner = toNet(start);
  select(kept);
  return {
    move(event) {
      const { left, top, right, bottom } = bounds([corner, toNet(event)]);
      fill(byId('overlay'), svg('rect', { class: 'frame', x: left, y: top, width: right - left, height: bottom - top }));
    },
    end(event) {
      const { left, top, right, bottom } = bounds([corner, toNet(event)]);
      fill(byId('overlay'));
      select([...kept, ...nodesOf(body()).filter(({ at }) => at.x >= left && at.x <= right && at.y >= top && at.y <= bottom).map(node => node.id)]);
    },
  };
}

/** @param {PointerEvent} event @returns {Gesture | void} */
function begin(event) {
  const { id, node, isHandle } = under(event), { tool, selection } = state, adds = event.shiftKey || event.ctrlKey || event.metaKey;
  if (event.button !== 0 || tool === 'pan' || pointer.holdsSpace) return panning(event);
  if (pointer.arc) return finishArc(node ?? toNet(event));
  if (node && !isBlock(node) && (isHandle || tool === 'arc' || tool === 'inhibitor')) return drawingArc(node, tool === 'inhibitor');
  if (id && adds) return select(selection.has(id) ? [...selection].filter(other => other !== id) : [...selection, id]);
  if (id) {
    if (state.tab === 'solve') setMode('edit');
    if (!node || !selection.has(id)) select([id]);
    const arc = arcsOf(body()).find(({ entry }) => entry.id === id);
    return node ? moving(event, node) : arc && bending(arc);
  }
  if (tool === 'select' || tool === 'arc' || tool === 'inhibitor') return framing(event, adds ? [...selection] : []);
  edit(shown => state.selection = new Set([addNode(shown, tool, snapped(toNet(event))).id]));
}

canvas.addEventListener('pointerdown', event => {
  // A name that is being typed is committed first.
  canvas.focus({ preventScroll: true });
  const begun = !gesture && begin(event);
  if (!begun) return;
  gesture = { ...begun, start: { x: event.clientX, y: event.clientY }, dragged: false };
  canvas.setPointerCapture(event.pointerId);
});

canvas.addEventListener('pointermove', event => {
  pointer.at = toNet(event);
  if (pointer.arc) stretchArc(pointer.at);
  if (gesture && (gesture.dragged ||= distance(gesture.start, { x: event.clientX, y: event.clientY }) > DRAG_PIXELS)) gesture.move?.(event);
});

canvas.addEventListener('pointerup', event => {
  const ended = gesture;
  gesture = null;
  ended?.end?.(event, ended.dragged);
});

canvas.addEventListener('pointercancel', cancelGesture);
canvas.addEventListener('pointerleave', () => pointer.at = null);
canvas.addEventListener('contextmenu', event => event.preventDefault());

canvas.addEventListener('wheel', event => {
  event.preventDefault();
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
  if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) pan(-pixels * (event.deltaX || event.deltaY), 0);
  else zoom(Math.exp(Math.max(-0.25, Math.min(0.25, -pixels * event.deltaY * (event.ctrlKey ? 0.01 : 0.002)))), toNet(event));
}, { passive: false });

// After an undo the nodes that a gesture holds are no longer the draft's.
on(['form', 'mode', 'level'], cancelGesture);
