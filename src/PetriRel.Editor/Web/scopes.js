// Finds what each name in a draft stands for, by the library's rule: in the component first, and then outward from where it is placed.
import { isSameKeyword, quoted, tokensOf } from './expressions.js';
import { insideOf } from './store.js';

/** @typedef {{name: string, item?: Item, scope: Scope, isMember: boolean}} Mention `item` is undefined if the name stands for nothing. */
/** @typedef {(mention: Mention) => string[] | void} Visit Gives the path of names that is to replace the mention, if any. */

/** @type {Side[]} */
export const SIDES = ['in', 'out', 'inhibit'];

/** @type {TransitionKey[]} */
export const EXPRESSION_KEYS = ['rate', 'delay', 'weight', 'guard', 'priority', 'servers'];

/** From the inside out. @param {Scope | undefined} scope @returns {Scope[]} */
export const outward = scope => scope ? [scope, ...outward(scope.outer)] : [];

/** What a body itself names. An outer place counts only where a binding gives it a meaning. @param {Scope} scope @returns {Item[]} */
export const itemsIn = ({ body, component }) =>
  [...body.places.filter(place => !place.isOuter || component?.bind.some(({ name }) => name === place.name)), ...body.parameters, ...body.components];

/** @param {Draft} draft @param {Scope} outer @param {Item | undefined} item @returns {Scope | undefined} */
function inner(draft, outer, item) {
  const component = outer.body.components.find(other => other === item), body = component && insideOf(component, draft);
  return body && { body, component, outer };
}

/** @param {Scope[]} scopes @param {string} name */
function find(scopes, name) {
  for (const scope of scopes) {
    const item = itemsIn(scope).find(other => other.name === name);
    if (item) return { item, scope };
  }
}

/**
 * Visits the names of an expression. It also tells where a further name would be looked up, and which component the last one leads into.
 * @param {Draft} draft @param {Scope} start @param {string} expression @param {Visit} visit
 */
export function walk(draft, start, expression, visit) {
  /** @type {{scope: Scope, owner?: Scope, isSum: boolean}[]} */
  const brackets = [];
  let scope = start, owner = /** @type {Scope | undefined} */ (undefined), text = '';
  for (const { text: whole, name, isMember } of tokensOf(expression)) {
    let replacement;
    if (name !== undefined) {
      const found = find(isMember ? outward(owner).slice(0, 1) : outward(scope), name);
      replacement = visit({ name, item: found?.item, scope, isMember });
      owner = found && inner(draft, found.scope, found.item);
    } else if (/[([]$/.test(whole)) {
      brackets.push({ scope, owner, isSum: /^(count|sum)\s*\($/.test(whole) });
    } else if (whole === ',' && brackets.at(-1)?.isSum) {
      scope = owner ?? scope;
    } else if (whole === ')' || whole === ']') {
      ({ scope, owner } = brackets.pop() ?? { scope, owner });
    }
    text += replacement ? replacement.map(quoted).join('.') : whole;
  }
  return { text, scope, owner };
}

/** Every body in each place that it stands, and then each template that stands nowhere. @param {Draft} draft */
export function scopesOf(draft) {
  /** @type {Scope[]} */
  const all = [];
  /** @param {Scope | undefined} scope */
  function add(scope) {
    if (!scope || outward(scope.outer).some(({ body }) => body === scope.body)) return;
    all.push(scope);
    for (const component of scope.body.components) add(inner(draft, scope, component));
  }
  add({ body: draft });
  for (const body of draft.templates) if (!all.some(scope => scope.body === body)) add({ body, outer: all[0] });
  return all;
}

/** @param {Draft} draft @param {Scope} scope @param {Visit} visit */
function rewriteBody(draft, scope, visit) {
  const { body } = scope;
  /** @param {string} text */
  const expression = text => walk(draft, scope, text, visit).text;
  /** A name that stands alone has no quotes. @param {string} name @param {Item | undefined} item */
  function bare(name, item) {
    const path = visit({ name, item, scope, isMember: false });
    return !path ? name : path.length === 1 ? path[0] : path.map(quoted).join('.');
  }
  /** @param {string} name */
  const place = name => {
    const item = find(outward(scope), name)?.item;
    return !item && name.includes('.') ? expression(name) : bare(name, item);
  };
  for (const entry of [...body.parameters, ...body.places]) entry.value = expression(entry.value);
  for (const outer of body.places.filter(({ isOuter }) => isOuter)) if (!itemsIn(scope).includes(outer)) outer.name = place(outer.name);
  for (const transition of body.transitions) {
    for (const key of EXPRESSION_KEYS) {
      const text = transition[key];
      if (text !== undefined && !(key === 'servers' && isSameKeyword(text, 'infinite'))) transition[key] = expression(text);
    }
    for (const arc of SIDES.flatMap(side => transition[side])) Object.assign(arc, { name: place(arc.name), value: expression(arc.value) });
  }
  body.up &&= expression(body.up);
  for (const component of body.components) {
    const inside = insideOf(component, draft);
    component.count &&= expression(component.count);
    component.inputs &&= component.inputs.map(place);
    for (const entry of component.bind) {
      Object.assign(entry, { name: bare(entry.name, inside?.places.find(({ name }) => name === entry.name)), value: place(entry.value) });
    }
    for (const entry of component.template === undefined ? [] : component.parameters) {
      Object.assign(entry, { name: bare(entry.name, inside?.parameters.find(({ name }) => name === entry.name)), value: expression(entry.value) });
    }
  }
}

/** Visits every mention of a place, parameter, component or transition in the net. @param {Draft} draft @param {Visit} visit */
export function rewrite(draft, visit) {
  const scopes = scopesOf(draft), [model] = scopes;
  for (const scope of scopes) rewriteBody(draft, scope, visit);
  for (const reward of draft.rewards) {
    for (const entry of [reward, ...reward.impulses ?? []]) entry.value = walk(draft, model, entry.value, visit).text;

    // An impulse names a transition by its path, which has quotes as in an expression. A name that stands alone has none.
    for (const impulse of reward.impulses ?? []) {
      const last = tokensOf(impulse.name).at(-1), isMember = Boolean(last?.isMember) && !draft.transitions.some(({ name }) => name === impulse.name);
      const { text: written, name = written } = isMember && last ? last : { text: impulse.name };
      const { text, owner } = walk(draft, model, impulse.name.slice(0, -written.length), visit), scope = owner ?? model;
      const path = visit({ name, item: scope.body.transitions.find(other => other.name === name), scope, isMember });
      impulse.name = text + (!path ? written : isMember || path.length > 1 ? path.map(quoted).join('.') : path[0]);
    }
  }
}
