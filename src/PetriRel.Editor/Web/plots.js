// Makes the library's plots answer the pointer, change their scale, and download.
import { button, fill, fromLibrary, html, svg } from './dom.js';
import { download } from './files.js';
import { distance } from './geometry.js';

const MARGIN = 8;
const LINE_HEIGHT = 18;

/** The scale that the user has picked, by the plot's caption. It outlasts a run. @type {Map<string, boolean>} */
const scales = new Map();

/** @param {Element} frame @param {PlotView} view */
function show(frame, { svg: markup, points }) {
  const picture = /** @type {SVGSVGElement} */ (fromLibrary(markup).firstElementChild);
  const ring = svg('circle', { class: 'pointed', r: 5 }), tip = html('div', { class: 'tip', role: 'tooltip' });
  picture.addEventListener('pointermove', event => {
    const toScreen = /** @type {DOMMatrix} */ (picture.getScreenCTM()), at = new DOMPoint(event.clientX, event.clientY).matrixTransform(toScreen.inverse());
    const nearest = points.reduce((best, point) => distance(point, at) < distance(best, at) ? point : best);
    const { x, y } = new DOMPoint(nearest.x, nearest.y).matrixTransform(toScreen);
    ring.setAttribute('transform', `translate(${nearest.x} ${nearest.y})`);
    tip.textContent = nearest.text;
    picture.append(ring);
    frame.append(tip);
    tip.style.left = `${Math.max(0, Math.min(x - tip.offsetWidth / 2, innerWidth - tip.offsetWidth))}px`;
    tip.style.top = `${y - tip.offsetHeight - MARGIN}px`;
  });
  picture.addEventListener('pointerleave', () => [ring, tip].forEach(element => element.remove()));
  fill(frame, picture);
}

/** A picture that stands alone, with its caption and its legend. @param {Element} figure @param {PlotView} view @param {string} title */
function standalone(figure, view, title) {
  const picture = /** @type {SVGSVGElement} */ (fromLibrary(view.svg).firstElementChild), { width, height } = picture.viewBox.baseVal;
  const legend = [...figure.querySelectorAll('.legend span')].map((entry, line) =>
    svg('text', { x: MARGIN, y: height + LINE_HEIGHT * (line + 2), fill: entry.querySelector('b')?.style.color }, entry.textContent));
  const whole = height + LINE_HEIGHT * (legend.length + 2);
  for (const [name, value] of Object.entries({ y: LINE_HEIGHT + MARGIN, width, height })) picture.setAttribute(name, String(value));
  return new XMLSerializer().serializeToString(svg('svg', { width, height: whole, 'font-family': 'Helvetica, Arial, sans-serif', 'font-size': 12 },
    svg('rect', { width, height: whole, fill: '#fff' }), svg('text', { x: MARGIN, y: LINE_HEIGHT, 'font-weight': 'bold' }, title), picture, legend));
}

/** @param {Element} figure @param {Plot} plot */
export function enliven(figure, { measure, linear, logarithmic, startsLogarithmic, csv }) {
  const caption = /** @type {Element} */ (figure.querySelector('figcaption')), title = caption.textContent?.trim() ?? '';
  const current = () => ((scales.get(title) ?? startsLogarithmic) ? logarithmic : undefined) ?? linear;
  const toggle = button('log', () => {
    scales.set(title, current() === linear);
    update();
  }, { title: 'Logarithmic scale. It leaves out values of 0 or less.', hidden: !logarithmic });
  function update() {
    toggle.setAttribute('aria-pressed', String(current() !== linear));
    show(/** @type {Element} */ (figure.querySelector('.view')), current());
  }
  caption.prepend(html('span', { class: 'plot-tools' }, toggle,
    button('SVG', () => download(`-${measure}.svg`, standalone(figure, current(), title))), button('CSV', () => download(`-${measure}.csv`, csv))));
  update();
}
