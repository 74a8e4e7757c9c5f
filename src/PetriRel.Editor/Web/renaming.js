// Gives an item another name, and every mention of it too.
import { isSameKeyword, listItems, renamed } from './expressions.js';
import { namesakes, renameIn } from './net.js';
import { constraintsIn, constraintsText, endsIn, rangeText } from './option-values.js';
import { changeRowKeys, kindOf, respelledKey } from './row-keys.js';
import { rewrite, scopesOf } from './scopes.js';
import { itemsOf } from './store.js';

/** @param {Draft} draft @param {Item} item */
const holderOf = (draft, item) =>
  scopesOf(draft).find(({ body }) => [body.parameters, body.places, body.transitions, body.components].flat().some(({ id }) => id === item.id))?.body ?? draft;

/**
 * The kind that the solver declares for an option tells what the option may mention.
 * @param {Option} option @param {string | undefined} kind @param {Section} section @param {string} from @param {string} to
 */
function renameInOption(option, kind, section, from, to) {
  /** @param {string} text */
  const expression = text => section === 'parameters' ? renamed(text, new Map([[from, to]])) : text;
  if (kind === 'reward' || kind === 'analysis') {
    if (section === (kind === 'reward' ? 'rewards' : 'analyses') && option.value === from) option.value = to;
  } else if (kind === 'parameters') {
    const names = listItems(option.list ?? option.value ?? '').map(name => name === from ? to : name);
    if (section === 'parameters') Object.assign(option, { list: names.join(', '), value: undefined });
  } else if (kind === 'constraints') {
    const all = constraintsIn(option), before = constraintsText(all);
    for (const own of all) {
      if (section === 'analyses' && own.of === from) own.of = to;
      for (const key of /** @type {const} */ (['min', 'max'])) if (typeof own[key] === 'string') own[key] = expression(own[key]);
    }
    if (constraintsText(all) !== before) Object.assign(option, { list: constraintsText(all), entries: undefined });
  } else if (kind !== undefined && !['choice', 'text', 'coordinates'].includes(kind)) {
    option.value &&= expression(option.value);
    option.list &&= expression(option.list);
    for (const entry of option.entries ?? []) {
      if (kind === 'parameter-ranges') {
        if (expression(entry.value) !== entry.value) entry.value = rangeText(endsIn(entry.value).map(expression));
      } else if (!(kind === 'numbers' && isSameKeyword(entry.name, 'scale'))) {
        entry.value = expression(entry.value);
      }
      if (kind.startsWith('parameter-') && section === 'parameters' && entry.name === from) entry.name = to;
    }
  }
}

/** @param {Draft} draft @param {Section} section @param {Item} item @param {string} name */
export function rename(draft, section, item, name) {
  const holder = holderOf(draft, item), from = item.name;
  if (section === 'templates') {
    for (const component of scopesOf(draft).flatMap(({ body }) => body.components)) if (component.template === from) component.template = name;
  } else if (section !== 'rewards' && section !== 'analyses') {
    rewrite(draft, mention => mention.item === item ? [name] : undefined);
  }

  // An outer place that gets another name stands for another place.
  if (/** @type {Place} */ (item).isOuter) holder.transitions.forEach(transition => renameIn(transition, new Map([[from, name]])));
  for (const analysis of holder === draft ? draft.analyses : []) {
    for (const option of analysis.options) renameInOption(option, kindOf(analysis, option), section, from, name);
  }

  // A key that holds no name is an expression over the model's parameters.
  const parameters = new Map(section === 'parameters' && holder === draft ? [[from, name]] : []);
  changeRowKeys(draft, (key, value) => respelledKey(draft, key, value, other => other === item ? name : undefined) ?? renamed(value, parameters));
  item.name = name;
}

/** Whether a name would hide another, or be hidden by one. @param {Draft} draft @param {Section} section @param {Item} item @param {string} name */
function changesMeaning(draft, section, item, name) {
  const trial = structuredClone(draft);
  function meanings() {
    /** @type {(number | undefined)[]} */
    const ids = [];
    rewrite(trial, mention => void ids.push(mention.item?.id));
    return ids;
  }
  const before = meanings();
  rename(trial, section, /** @type {Item} */ (itemsOf(trial).find(({ id }) => id === item.id)), name);
  return meanings().some((id, index) => before[index] !== undefined && before[index] !== id);
}

/** Why an item cannot have a name; empty if it can. @param {Draft} draft @param {Section} section @param {Item} item @param {string} name */
export function objection(draft, section, item, name) {
  const isInExpressions = section === 'places' || section === 'parameters' || section === 'components';
  if (name === item.name) return '';
  if (name === '') return 'It needs a name.';
  if (isInExpressions && (name === 'deadlock' || (['up', 'index'].includes(name) && holderOf(draft, item) !== draft))) {
    return `'${name}' has a meaning of its own in expressions.`;
  }
  if (namesakes(holderOf(draft, item), section).some(other => other.name === name)) return `The name '${name}' is taken.`;
  return isInExpressions && draft.components.length > 0 && !(/** @type {Place} */ (item).isOuter) && changesMeaning(draft, section, item, name)
    ? `The name '${name}' is used at another level, and an expression or an arc would change its meaning.`
    : '';
}
