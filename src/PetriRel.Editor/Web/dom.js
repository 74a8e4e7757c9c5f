// Builds elements. Strings become text nodes, so nothing that a model says is ever read as markup.

/** @template {Element} T @param {T} element @param {Attributes} attributes @param {Child[]} children */
function dress(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice('on'.length), value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? '' : String(value));
  }
  fill(element, children);
  return element;
}

/** @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  /** @param {Child} child @returns {(Node | string)[]} */
  const flat = child => Array.isArray(child) ? child.flatMap(flat) : child ? [child] : [];
  element.replaceChildren(...flat(children));
}

/** @template {keyof HTMLElementTagNameMap} K @param {K} tag @param {Attributes} attributes @param {Child[]} children */
export const html = (tag, attributes = {}, ...children) => dress(document.createElement(tag), attributes, children);

/** @template {keyof SVGElementTagNameMap} K @param {K} tag @param {Attributes} attributes @param {Child[]} children */
export const svg = (tag, attributes = {}, ...children) => dress(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** HTML that the library wrote, in which it has escaped the model's text. @param {string} markup */
export const fromLibrary = markup => Object.assign(html('div'), { innerHTML: markup });

/** @param {string} id */
export const byId = id => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} text */
export const note = text => html('p', { class: 'note' }, text);

/** @param {Child} label @param {() => unknown} onclick @param {Attributes} attributes */
export const button = (label, onclick, attributes = {}) => html('button', { type: 'button', onclick, ...attributes }, label);

const icons = {
  select: 'M5 3l11 7-5 1.4L8.5 16z',
  pan: 'M10 2v16M2 10h16M7.5 4.5L10 2l2.5 2.5M7.5 15.5L10 18l2.5-2.5M4.5 7.5L2 10l2.5 2.5M15.5 7.5L18 10l-2.5 2.5',
  place: 'M3 10a7 7 0 1 0 14 0a7 7 0 1 0-14 0M9 10a1 1 0 1 0 2 0a1 1 0 1 0-2 0',
  rate: 'M6.5 3h7v14h-7z',
  delay: 'M6.5 5V3h2M11.5 3h2v2M13.5 8.5v3M13.5 15v2h-2M8.5 17h-2v-2M6.5 11.5v-3',
  weight: 'M9 3h2v14h-2zM10 3v14',
  component: 'M3 6h11v10H3zM6 6V3h11v10h-3',
  arc: 'M3 17L16 4M10 4h6v6',
  inhibitor: 'M3 17l8.8-8.8M11 6a3 3 0 1 0 6 0a3 3 0 1 0-6 0',
  undo: 'M7 4L3 8l4 4M3 8h9a4 4 0 0 1 0 8H9',
  redo: 'M13 4l4 4-4 4M17 8H8a4 4 0 0 0 0 8h3',
  plus: 'M10 4v12M4 10h12',
  minus: 'M4 10h12',
  fit: 'M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4',
  arrange: 'M2 8h4v4H2zM14 3h4v4h-4zM14 13h4v4h-4zM6 10h4M14 5h-4v10h4',
  larger: 'M5 12l5-5 5 5',
  close: 'M5 5l10 10M15 5L5 15',
  first: 'M5 4v12M15 4l-6 6 6 6',
  back: 'M13 4l-6 6 6 6',
  forward: 'M7 4l6 6-6 6',
  play: 'M6 4l10 6-10 6z',
  pause: 'M7 4v12M13 4v12',
};

/** @param {keyof typeof icons} name @param {string} label @param {() => unknown} onclick @param {Attributes} attributes */
export const iconButton = (name, label, onclick, attributes = {}) => button(
  svg('svg', { viewBox: '0 0 20 20', 'aria-hidden': 'true' }, svg('path', { d: icons[name] })),
  onclick,
  { class: 'icon', 'aria-label': label, title: label, ...attributes });

/**
 * Refills an element, and moves the focus to the control that replaces the focused one.
 * @param {Element} element @param {() => Child} build
 */
export function refill(element, build) {
  /** @param {Element} control */
  const label = control => control.getAttribute('aria-label') ?? control.textContent;
  const controls = () => /** @type {HTMLElement[]} */ ([...element.querySelectorAll('input, select, textarea, button, summary')]);
  const focused = controls().find(control => control === document.activeElement);
  const alike = () => controls().filter(control => focused && label(control) === label(focused));
  const rank = focused ? alike().indexOf(focused) : -1;

  // Leaving a field commits it, which must not happen halfway through its removal.
  focused?.blur();
  fill(element, build());
  if (focused) (alike()[rank] ?? alike().at(-1))?.focus({ preventScroll: true });
}

let toastTimer = 0;

/** @param {string} text */
export function toast(text) {
  byId('toast').textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId('toast').textContent = '', 2500 + 40 * text.length);
}

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
