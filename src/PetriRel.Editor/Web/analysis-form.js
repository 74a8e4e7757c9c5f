// The form of an analysis. It comes from the solver's declaration alone, so any plugin has one.
import { call, setup } from './api.js';
import { attempt } from './dialogs.js';
import { button, html, iconButton, note } from './dom.js';
import { isSameKeyword } from './expressions.js';
import { adder, choice, distributionInput, field, mistakesOf, switcher, textInput } from './fields.js';
import { solverNamed } from './net.js';
import { constraints, parameterList, ranges } from './optimum-fields.js';
import { amend, edit, newId, state } from './store.js';

/** @typedef {{get: () => Option | undefined, set: (content?: Omit<Option, 'name'>) => void, text: () => string, setText: (text: string) => void}} Access */

/** @returns {[string, string][]} */
export const solverChoices = () => setup.solvers.map(({ name, title }) => [name, title ? `${title} (${name})` : name]);

/**
 * Gives an analysis, new or not, to a solver. The options that it has stay, and the others start with values that solve.
 * @param {string} name @param {string} solver
 */
export const begin = (name, solver) => attempt('The analysis cannot be started', async () => {
  const started = await call('begin', { draft: state.draft, name, solver }), taken = solverNamed(solver)?.options ?? [];
  edit(() => {
    for (const analysis of started) {
      const old = state.draft.analyses.find(other => other.name === analysis.name);
      const own = old?.options.filter(option => option.name !== 'method' && taken.some(other => isSameKeyword(other.name, option.name))) ?? [];
      const options = [...own, ...analysis.options.filter(option => !own.some(other => isSameKeyword(other.name, option.name)))];
      if (old) Object.assign(old, { solver: analysis.solver, options });
      else state.draft.analyses.push({ ...analysis, id: newId() });
    }
  });
});

/** An option that is set to nothing is left out of the file. @param {Analysis} analysis @param {string} name @returns {Access} */
function access(analysis, name) {
  const index = () => analysis.options.findIndex(option => isSameKeyword(option.name, name));
  const get = () => analysis.options[index()];
  /** @param {Omit<Option, 'name'>} [content] */
  function set(content) {
    const replacement = content ? [{ name: get()?.name ?? name, ...content }] : [];
    analysis.options.splice(index() < 0 ? analysis.options.length : index(), 1, ...replacement);
  }
  return { get, set, text: () => get()?.value ?? get()?.list ?? '', setText: value => set(value.trim() ? { value } : undefined) };
}

/** @param {string} label @param {Access} option */
function numbers(label, option) {
  const range = option.get()?.entries;
  const start = [['from', '0'], ['to', '10'], ['points', '51']].map(([name, value]) => ({ name, value }));
  const form = switcher([['list', 'List'], ['range', 'Range']], range ? 'range' : 'list',
    value => option.set(value === 'range' ? { entries: start } : undefined));
  if (!range) {
    const input = textInput(label, option.text, list => option.set(list.trim() ? { list } : undefined), { placeholder: 'with commas between' });
    return html('div', { class: 'line' }, input, form);
  }

  /** @param {string} key @returns {[() => string, (text: string) => void]} */
  const part = key => {
    const index = () => range.findIndex(entry => isSameKeyword(entry.name, key));
    return [() => range[index()]?.value ?? '', value => range.splice(index() < 0 ? range.length : index(), 1, ...value ? [{ name: key, value }] : [])];
  };
  return [
    html('div', { class: 'line' }, choice(`${label} scale`, () => [['', 'linear scale'], ['log', 'log scale']], ...part('scale')), form),
    html('div', { class: 'line' }, start.map(({ name }) => [html('span', { class: 'sign' }, name), textInput(`${label} ${name}`, ...part(name))])),
  ];
}

/** @param {string} label @param {Access} option @param {boolean} isOfParameters */
function entries(label, option, isOfParameters) {
  const all = option.get()?.entries ?? [];
  /** @param {string} name @param {string} value */
  const add = (name, value) => option.set({ entries: [...all, { name, value }] });
  const unlisted = () => state.draft.parameters.map(({ name }) => name).filter(name => !all.some(entry => entry.name === name));
  return [
    all.map(entry => {
      const rest = all.length > 1 ? { entries: all.filter(other => other !== entry) } : undefined;
      const drop = iconButton('close', `Remove from ${label}`, () => edit(() => option.set(rest)));
      /** @type {[() => string, (text: string) => void]} */
      const value = [() => entry.value, text => entry.value = text];
      return isOfParameters
        ? [html('div', { class: 'line' }, html('span', { class: 'named' }, entry.name), drop), distributionInput(`Distribution of ${entry.name}`, ...value)]
        : html('div', { class: 'entry' },
          textInput(`${label} key`, () => entry.name, text => entry.name = text),
          html('span', { class: 'sign' }, '='),
          textInput(`${label} value`, ...value),
          drop);
    }),
    isOfParameters
      ? adder('Add a parameter', unlisted, name => add(name, 'uniform(1, 2)'))
      : button('Add a key', () => edit(() => add('t', '1')), { class: 'link' }),
  ];
}

/** @param {Analysis} analysis @param {OptionDeclaration} declared */
function control(analysis, { name, kind, choices, required, default: usual }) {
  const option = access(analysis, name);
  /** @param {() => string[]} names */
  const among = names => choice(
    name,
    () => [['', usual ? `${usual} (default)` : required ? 'choose…' : 'none'], ...names().map(value => /** @type {[string, string]} */ ([value, value]))],
    option.text,
    option.setText);
  const others = () => state.draft.analyses.filter(other => other !== analysis).map(other => other.name);
  const inner = solverNamed(state.draft.analyses.find(other => other.name === access(analysis, 'of').text())?.solver ?? '');
  switch (kind) {
    case 'numbers': return numbers(name, option);
    case 'distribution': return distributionInput(name, option.text, option.setText);
    case 'choice': return among(() => choices);
    case 'reward': return among(() => state.draft.rewards.map(reward => reward.name));
    case 'analysis': return among(others);
    case 'coordinates': return entries(name, option, false);
    case 'parameter-distributions': return entries(name, option, true);
    case 'parameter-ranges': return ranges(name, option);
    case 'parameters': return parameterList(name, option);
    case 'constraints': return constraints(option, others());
    case 'text': return name === 'measure' && inner ? among(() => inner.measures.map(measure => measure.name)) : textInput(name, option.text, option.setText);
    default: return textInput(name, option.text, option.setText, { placeholder: usual });
  }
}

/** @param {string} title */
const plainTitle = (title = '') => title.replaceAll('{t}', 'time t').replace(/\{([\w-]+)(:%)?\}/g, '$1');

/** @param {Analysis} analysis @param {Solver} solver */
function measures(analysis, solver) {
  const option = access(analysis, 'measures'), listed = option.text().split(',');
  const boxes = solver.measures.map(({ name }) =>
    html('input', { type: 'checkbox', value: name, 'aria-label': name, checked: listed.some(other => isSameKeyword(other, name)),
      onchange: changed }));
  function changed() {
    const list = boxes.filter(box => box.checked).map(box => box.value).join(', ');
    amend(() => option.set(list ? { list } : undefined));
  }
  return field('measures',
    html('div', { class: 'checks measures' }, solver.measures.map(({ name, title, summary }, index) =>
      html('label', { title: summary }, boxes[index], name, html('span', { class: 'sign' }, plainTitle(title))))),
    mistakesOf(analysis.id, 'measures'),
    note('With none ticked, all are computed.'));
}

/** @param {Analysis} analysis */
export function analysisForm(analysis) {
  const solver = solverNamed(analysis.solver), declared = solver?.options ?? [];
  const known = [...declared.map(option => option.name), ...solver ? ['measures'] : []];
  const strays = analysis.options.filter(({ name }) => !known.some(other => isSameKeyword(other, name)));
  return [
    field('solver',
      choice('solver', solverChoices, () => solver?.name ?? analysis.solver, name => begin(analysis.name, name)),
      mistakesOf(analysis.id, 'solver'), mistakesOf(analysis.id), solver && note(solver.summary)),
    declared.map(option => field(option.required ? `${option.name} (required)` : option.name,
      control(analysis, option), mistakesOf(analysis.id, option.name), note(option.summary))),
    solver && measures(analysis, solver),
    strays.map(({ name }) => {
      const option = access(analysis, name);
      const drop = iconButton('close', `Remove ${name}`, () => edit(() => option.set()));
      return field(name, html('div', { class: 'line' }, textInput(name, option.text, option.setText), drop), mistakesOf(analysis.id, name));
    }),
  ];
}
