// The fields of an optimisation: ranges, whole numbers and constraints.
import { findings } from './checking.js';
import { button, html, iconButton } from './dom.js';
import { listItems } from './expressions.js';
import { adder, choice, textInput } from './fields.js';
import { solverNamed } from './net.js';
import { asScalar, constraintsIn, constraintsText, endsIn, rangeText } from './option-values.js';
import { edit, state } from './store.js';

/** @typedef {import('./analysis-form.js').Access} Access */

/** @param {string} text */
const sign = text => html('span', { class: 'sign' }, text);

/** @param {string[]} names @returns {[string, string][]} */
const plain = names => names.map(name => [name, name]);

/** @param {string} label @param {Access} option */
export function ranges(label, option) {
  const all = option.get()?.entries ?? [];
  /** @param {string} name */
  function add(name) {
    const value = Number(findings.parameters.get(name)) || 1;
    option.set({ entries: [...all, { name, value: rangeText([value / 2, 2 * value].sort((a, b) => a - b).map(end => end.toPrecision(3))) }] });
  }
  return [
    all.map(entry => html('div', { class: 'line' },
      html('span', { class: 'named' }, entry.name),
      ['from', 'to'].map((word, end) => [sign(word), textInput(`${entry.name} ${word}`, () => endsIn(entry.value)[end],
        text => entry.value = rangeText([0, 1].map(other => other === end ? text : endsIn(entry.value)[other] ?? '')), { class: 'code short' })]),
      iconButton('close', `Remove from ${label}`,
        () => edit(() => option.set(all.length > 1 ? { entries: all.filter(other => other !== entry) } : undefined))))),
    adder('Add a parameter', () => state.draft.parameters.map(({ name }) => name).filter(name => !all.some(entry => entry.name === name)), add),
  ];
}

/** @param {string} label @param {Access} option */
export function parameterList(label, option) {
  const listed = listItems(option.text()).filter(Boolean);
  /** @param {string[]} names */
  const set = names => option.set(names.length ? { list: names.join(', ') } : undefined);
  return [
    listed.map(name => html('div', { class: 'line' }, html('span', { class: 'named' }, name),
      iconButton('close', `Remove from ${label}`, () => edit(() => set(listed.filter(other => other !== name)))))),
    adder(`Add to ${label}`, () => state.draft.parameters.map(({ name }) => name).filter(name => !listed.includes(name)), name => set([...listed, name])),
  ];
}

/** @param {Access} option @param {string[]} analyses Those that can be constrained. */
export function constraints(option, analyses) {
  const all = constraintsIn(option.get()), write = () => option.set(all.length ? { list: constraintsText(all) } : undefined);
  /** @param {Constraint} own */
  const measuresOf = own => solverNamed(state.draft.analyses.find(({ name }) => name === own.of)?.solver ?? '')?.measures ?? [];
  /**
   * @template {string} K @param {Partial<Record<K, string | number>>} owner @param {K} key @param {(text: string) => string | number} read
   * @returns {[() => string, (text: string) => void]}
   */
  const part = (owner, key, read = asScalar) => [() => String(owner[key] ?? ''), text => {
    owner[key] = text.trim() ? read(text) : undefined;
    write();
  }];
  /** @param {Constraint} own */
  function form(own) {
    const keys = [...new Set([...measuresOf(own).find(({ name }) => name === own.measure)?.keys ?? [], ...Object.keys(own.at ?? {})])];
    return html('div', { class: 'constraint' },
      html('div', { class: 'line' },
        choice('Constrained analysis', () => plain(analyses), ...part(own, 'of', String)),
        choice('Constrained measure', () => plain(measuresOf(own).map(({ name }) => name)), ...part(own, 'measure', String)),
        iconButton('close', 'Remove the constraint', () => edit(() => {
          all.splice(all.indexOf(own), 1);
          write();
        }))),
      keys.length > 0 && html('div', { class: 'line' }, keys.map(key => [sign(key), textInput(`Constrained ${key}`, ...part(own.at ??= {}, key))])),
      html('div', { class: 'line' }, /** @type {const} */ (['min', 'max']).map(key => [sign(key), textInput(`Constraint ${key}`, ...part(own, key))])));
  }
  function add() {
    const [of] = analyses;
    all.push({ of, measure: measuresOf({ of }).at(0)?.name, min: 0 });
    write();
  }
  return [all.map(form), button('Add a constraint', () => edit(add), { class: 'link' })];
}
