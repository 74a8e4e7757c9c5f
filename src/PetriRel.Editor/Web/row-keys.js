// The names by which an analysis picks a row of another: paths such as `zone[2].server.ok`, which have no quotes.
import { isSameKeyword } from './expressions.js';
import { solverNamed } from './net.js';
import { constraintsIn, constraintsText } from './option-values.js';
import { insideOf } from './store.js';

/** @typedef {(item: Item) => string | undefined} Respell Gives what is to stand for an item's name, if that changes. */

/** @param {Analysis} analysis @param {Option} option */
export const kindOf = (analysis, option) => solverNamed(analysis.solver)?.options.find(other => isSameKeyword(other.name, option.name))?.kind;

/**
 * A name may hold dots and brackets itself, so a path is matched against the names that exist.
 * @param {Draft} draft @param {NetBody} body @param {string} path @param {'places' | 'transitions' | 'components'} section @param {Respell} respell
 * @returns {string | undefined} Undefined if the path leads to nothing in that section.
 */
function respelled(draft, body, path, section, respell) {
  const own = /** @type {Place[]} */ (body[section]).find(({ name, isOuter }) => name === path && !isOuter);
  if (own) return respell(own) ?? path;
  for (const component of body.components.filter(({ name }) => path.startsWith(name))) {
    const [, copy = '', rest] = /^(\[\d+\])?(?:\.(.+))?$/.exec(path.slice(component.name.length)) ?? [], inside = insideOf(component, draft);
    const head = (respell(component) ?? component.name) + copy, tail = rest && inside && respelled(draft, inside, rest, section, respell);
    if (tail) return `${head}.${tail}`;
    if (copy && !rest && section === 'components') return head;
  }
}

/** @param {Draft} draft @param {string} key @param {string} value @param {Respell} respell @returns {string | undefined} Undefined if the key holds no name. */
export function respelledKey(draft, key, value, respell) {
  /** @param {'places' | 'transitions' | 'components'} section @param {string} text */
  const path = (section, text) => respelled(draft, draft, text, section, respell) ?? text;
  /** A helper place, such as `repair#value`, is named after its transition. @param {string} text */
  const marked = text => respelled(draft, draft, text, 'places', respell) ?? text.replace(/^.+(?=#)/, name => path('transitions', name));
  switch (key) {
    case 'place': case 'transition': case 'component': return path(`${key}s`, value);
    case 'components': return value.split(' & ').map(member => path('components', member)).join(' & ');
    case 'marking': return value.replace(/(?<=^\{|, ).+?(?=: \d+(?:, |\}$))/g, marked);
    case 'reward': case 'parameter': return draft[`${key}s`].filter(({ name }) => name === value).map(respell)[0] ?? value;
  }
}

/** Changes each value under `at`, in constraints too. @param {Draft} draft @param {(key: string, value: string) => string | undefined} change */
export function changeRowKeys(draft, change) {
  for (const analysis of draft.analyses) {
    for (const option of analysis.options) {
      const kind = kindOf(analysis, option), all = kind === 'constraints' ? constraintsIn(option) : [], before = constraintsText(all);
      for (const entry of kind === 'coordinates' ? option.entries ?? [] : []) entry.value = change(entry.name, entry.value) ?? entry.value;
      for (const at of all.map(own => own.at ?? {})) {
        for (const [key, value] of Object.entries(at)) {
          const text = change(key, String(value)) ?? String(value);
          if (text !== String(value)) at[key] = text;
        }
      }
      if (constraintsText(all) !== before) Object.assign(option, { list: constraintsText(all), entries: undefined });
    }
  }
}
