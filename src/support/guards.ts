import { ArgumentError } from './errors.js'
import { dropPromise, isPromise, tagOf } from './promises.js'

/** The engine's view of a user's function. The public types say what each one really takes. */
export type Callable = (...args: unknown[]) => unknown

/** The engine's view of a user's object. */
export type Bag = Record<PropertyKey, unknown>

/** What an option must be (for the message), and how to tell. */
type Rule = [expected: string, accepts: (value: unknown) => boolean]

/** An option that is a list has a second rule, for its items. */
export type OptionRules = Record<string, Rule | [...Rule, items: Rule]>

export const isFunction = (value: unknown): value is Callable => typeof value === 'function'

export const isObject = (value: unknown): value is Bag =>
  (typeof value === 'object' && value !== null) || isFunction(value)

export const isName = (value: unknown): value is string => typeof value === 'string' && value !== ''

export const isList = (value: unknown): value is unknown[] => Array.isArray(value)

/** Also for an error from another realm, as Node's own are under jest. */
export const isError = (value: unknown): value is Error =>
  value instanceof Error || ['[object Error]', '[object DOMException]'].includes(tagOf(value))

/** The part of it that the engine uses. */
export interface AbortSignal {
  readonly aborted: boolean
  readonly reason: unknown
  addEventListener(type: 'abort', listener: () => void): void
  removeEventListener(type: 'abort', listener: () => void): void
}

export const isSignal = (value: unknown): value is AbortSignal =>
  isObject(value) && isFunction(value['addEventListener'])

export const listOf = (...items: Rule): OptionRules[string] => ['an array', isList, items]

export const BOOLEAN: Rule = ['a boolean', (value) => typeof value === 'boolean']

export const priorityRule: OptionRules = {
  priority: ['a number', (value) => typeof value === 'number' && !Number.isNaN(value)],
}

/** Names a value in a message without running any of its code. */
export function show(value: unknown): string {
  if (isPromise(value)) return 'a promise'
  if (isFunction(value)) return 'a function'
  if (isList(value)) return 'an array'
  if (isObject(value)) return 'an object'
  return typeof value === 'string' ? `"${value}"` : String(value)
}

export function refuse(subject: string, expected: string, value: unknown, path?: string[]): never {
  dropPromise(value)
  throw new ArgumentError(`${subject} must be ${expected}, not ${show(value)}.`, path)
}

export function expectFunction(subject: string, value: unknown): Callable {
  return isFunction(value) ? value : refuse(subject, 'a function', value)
}

function checkOption(subject: string, [expected, accepts, itemRule]: OptionRules[string], value: unknown): void {
  if (!accepts(value)) refuse(`The ${subject}`, expected, value)
  if (!itemRule) return
  const [expectedItem, acceptsItem] = itemRule
  for (const item of value as unknown[])
    if (!acceptsItem(item)) refuse(`Each item in the ${subject}`, expectedItem, item)
}

/** Copies the options that are set. With `allowOthers`, those without a rule pass unchecked. */
export function readOptions(subject: string, options: unknown, rules: OptionRules, allowOthers?: boolean): Bag {
  if (options === undefined) return {}
  if (!isObject(options) || isFunction(options)) refuse(`The options of ${subject}`, 'an object', options)
  const entries = Object.entries(options)
  for (const [key, value] of entries) {
    const rule = Object.hasOwn(rules, key) ? rules[key] : undefined
    if (!rule && !allowOthers) refuse(`An option of ${subject}`, Object.keys(rules).join(' or '), key)
    if (rule && value !== undefined) checkOption(`${key} option of ${subject}`, rule, value)
  }
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}

export const expectName = (name: unknown): string =>
  isName(name) ? name : refuse('A service name', 'a non-empty string', name)

/** What test tools, printers and Vue look for on any object. Unless a service has such a name, it reads as `undefined`. */
export const TOOL_PROBE = /^((asymmetricMatch|nodeType|tagName|hasAttribute|_isMockFunction|0)$|\$\$|@@|__v_)/
