import { ArgumentError } from './errors.js'

/** The engine's view of a user's function. The public types say what each one really takes. */
export type Callable = (...args: unknown[]) => unknown

/** The engine's view of a user's object. */
export type Bag = Record<PropertyKey, unknown>

/** For each option, what it must be (for the message) and how to tell. */
export type OptionRules = Record<string, [expected: string, accepts: (value: unknown) => boolean]>

export const isFunction = (value: unknown): value is Callable => typeof value === 'function'

export const isObject = (value: unknown): value is Bag =>
  (typeof value === 'object' && value !== null) || isFunction(value)

export const isName = (value: unknown): value is string => typeof value === 'string' && value !== ''

export const isList = (value: unknown): value is unknown[] => Array.isArray(value)

export const priorityRule: OptionRules = {
  priority: ['a number', (value) => typeof value === 'number' && !Number.isNaN(value)],
}

/** Names a value in a message without running any of its code. */
export function show(value: unknown): string {
  if (isObject(value)) return isFunction(value) ? 'a function' : 'an object'
  return typeof value === 'string' ? `"${value}"` : String(value)
}

export function refuse(subject: string, expected: string, value: unknown, path?: string[]): never {
  throw new ArgumentError(`${subject} must be ${expected}, not ${show(value)}.`, path)
}

export function expectFunction(subject: string, value: unknown): Callable {
  return isFunction(value) ? value : refuse(subject, 'a function', value)
}

/** Copies the options that are set. With `allowOthers`, those without a rule pass unchecked. */
export function readOptions(subject: string, options: unknown, rules: OptionRules, allowOthers?: boolean): Bag {
  if (options === undefined) return {}
  if (!isObject(options) || isFunction(options)) refuse(`The options of ${subject}`, 'an object', options)
  const entries = Object.entries(options).filter(([key, value]) => {
    const rule = Object.hasOwn(rules, key) && rules[key]
    if (!rule && !allowOthers) refuse(`An option of ${subject}`, Object.keys(rules).join(' or '), key)
    if (rule && value !== undefined && !rule[1](value)) refuse(`The ${key} option of ${subject}`, rule[0], value)
    return value !== undefined
  })
  return Object.fromEntries(entries)
}
