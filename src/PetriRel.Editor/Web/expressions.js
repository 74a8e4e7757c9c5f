// Reads expressions word by word, so that their spacing stays when a name is replaced, and an unfinished one is read too.

const IDENTIFIER = /[\p{L}_\u{10000}-\u{10FFFF}][\p{L}_\p{N}\p{Mn}\p{Mc}\u{10000}-\u{10FFFF}]*/u;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/;

// A word before a bracket is a function, and one before a colon names an argument.
const TOKEN = new RegExp(`'((?:[^']|'')*)'|${NUMBER.source}|(${IDENTIFIER.source})(\\s*[(:])?|[^]`, 'gu');

/** @typedef {{text: string, name?: string, isMember: boolean}} Token A member is a name after a dot. A function's text ends in its bracket. */

/** @param {string | undefined} word */
const isTruth = word => word === 'true' || word === 'false';

/** @param {string} name */
export const quoted = name => IDENTIFIER.exec(name)?.[0] === name && !isTruth(name) ? name : `'${name.replaceAll("'", "''")}'`;

/** @param {string} text @returns {Token[]} */
export const tokensOf = text => [...text.matchAll(TOKEN)].map(({ 0: whole, 1: inQuotes, 2: bare, 3: follower, index }) => ({
  text: whole,
  name: inQuotes?.replaceAll("''", "'") ?? (follower || isTruth(bare) ? undefined : bare),
  isMember: text[index - 1] === '.',
}));

/** @param {string} text @param {Map<string, string>} names */
export const renamed = (text, names) => tokensOf(text)
  .map(({ text: whole, name, isMember }) => name !== undefined && !isMember && names.has(name) ? quoted(names.get(name) ?? name) : whole).join('');

/** @param {string} text */
export const mentions = text => tokensOf(text).flatMap(({ name, isMember }) => name === undefined || isMember ? [] : [name]);

/** The items of a list with commas between them. @param {string} text */
export function listItems(text) {
  const items = [''];
  let depth = 0;
  for (const token of tokensOf(text.trim().replace(/^\[|[\],]+$/g, ''))) {
    if (token.name === undefined) depth += /[([]$/.test(token.text) ? 1 : /^[)\]]/.test(token.text) ? -1 : 0;
    if (token.text === ',' && depth === 0) items.push('');
    else items[items.length - 1] += token.text;
  }
  return items.map(item => item.trim());
}

/** Keywords are read whatever their letter case and separators. @param {string} a @param {string} b */
export const isSameKeyword = (a, b) => a.replace(/[-_ ]/g, '').toUpperCase() === b.replace(/[-_ ]/g, '').toUpperCase();
