// Renames what expressions mention, word by word, so that their spacing stays and an unfinished one is renamed too.

const IDENTIFIER = /[\p{L}_\u{10000}-\u{10FFFF}][\p{L}_\p{N}\p{Mn}\p{Mc}\u{10000}-\u{10FFFF}]*/u;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/;

// A word before a bracket is a function, and one before a colon names an argument.
const WORD = new RegExp(`'((?:[^']|'')*)'|${NUMBER.source}|(${IDENTIFIER.source})(\\s*[(:])?`, 'gu');

/** @param {string | undefined} word */
const isTruth = word => word === 'true' || word === 'false';

/** @param {string} name */
const quoted = name => IDENTIFIER.exec(name)?.[0] === name && !isTruth(name) ? name : `'${name.replaceAll("'", "''")}'`;

/** @param {string} text @param {(name: string) => string | undefined} replacement */
function replaced(text, replacement) {
  return text.replace(WORD, (whole, /** @type {string=} */ inQuotes, /** @type {string=} */ bare, /** @type {string=} */ follower) => {
    const name = inQuotes?.replaceAll("''", "'") ?? (follower || isTruth(bare) ? undefined : bare);
    const other = name === undefined ? undefined : replacement(name);
    return other === undefined ? whole : quoted(other);
  });
}

/** @param {string} text @param {Map<string, string>} names */
export const renamed = (text, names) => replaced(text, name => names.get(name));

/** @param {string} text */
export function mentions(text) {
  /** @type {string[]} */
  const names = [];
  replaced(text, name => void names.push(name));
  return names;
}

/** Keywords are read whatever their letter case and separators. @param {string} a @param {string} b */
export const isSameKeyword = (a, b) => a.replace(/[-_ ]/g, '').toUpperCase() === b.replace(/[-_ ]/g, '').toUpperCase();
