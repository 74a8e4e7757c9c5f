// Options that hold lists and objects. The draft has them as the text of their JSON.
import { listItems } from './expressions.js';

/** @param {string} text @returns {unknown} Undefined if it is no JSON. */
export function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A number where the text is one, and else the expression. @param {string} text */
export const asScalar = text => typeof parsed(text) === 'number' ? Number(text) : text;

/** The ends of a range such as `[10, "2 * life"]`. @param {string} text */
export function endsIn(text) {
  const json = parsed(text);
  return Array.isArray(json) ? json.map(String) : listItems(text);
}

/** @param {string[]} ends */
export const rangeText = ends => JSON.stringify(ends.map(asScalar));

/** The file may give one constraint without a list round it. @param {Option | undefined} option @returns {Constraint[]} */
export function constraintsIn(option) {
  const all = option?.entries ? [Object.fromEntries(option.entries.map(({ name, value }) => [name, parsed(value) ?? value]))]
    : parsed(`[${option?.list ?? ''}]`);
  return Array.isArray(all) ? all : [];
}

/** @param {Constraint[]} constraints */
export const constraintsText = constraints => JSON.stringify(constraints).slice(1, -1);
