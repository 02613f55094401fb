import { ArgumentError } from '../support/errors.js'
import { isFunction, isObject, refuse } from '../support/guards.js'
import type { View } from './records.js'

export const VIEW = Symbol('view')
export const INSPECT = Symbol.for('nodejs.util.inspect.custom')

/** Only tells facades apart in a test's output. */
const numbers = new WeakMap<View, number>()
let lastNumber = 0

/** An object whose properties are services: a container, a scope or a `c`. */
export interface Facade {
  readonly [VIEW]?: View | undefined
}

export function viewOf(facade: unknown, subject = 'The argument'): View {
  const view = isObject(facade) && (facade as Facade)[VIEW]
  if (view) return view
  if (!isObject(facade) || !isFunction(facade['knowsKey'])) refuse(subject, 'a container', facade)
  throw new ArgumentError(`${subject} is from another copy of typed-needle. Install one version, and load it one way.`)
}

/** Names that `await`, `JSON.stringify` and printing read. They are never service properties. */
export const isProbe = (key: string | symbol): key is symbol =>
  typeof key === 'symbol' || key === 'then' || key === 'toJSON' || key in Object.prototype

export const printable: Facade & Record<symbol, unknown> = {
  /** A tag makes Vue leave it unwrapped, and one of its own makes it equal only to itself in jest and vitest. */
  get [Symbol.toStringTag](): string | undefined {
    const view = this[VIEW]
    if (!view) return undefined
    if (!numbers.has(view)) numbers.set(view, ++lastNumber)
    return `Container ${numbers.get(view)}`
  },
  /** Or the diff of a failing jest matcher would run every getter. */
  [Symbol.for('@jest/serializableProperties')]: [],
  [INSPECT](): string {
    return `[container ${this[VIEW]?.catalog.fullname || 'without a name'}]`
  },
}

/** An assigned property would hide the service from this one object, and from nothing that depends on it. */
export function assign(facade: Facade, key: string | symbol, value: unknown): boolean {
  if (!isProbe(key) && facade[VIEW]?.catalog.lookup(key)) {
    throw new ArgumentError(`"${key}" is a service, and cannot be assigned. Replace it with registerValue().`)
  }
  return Reflect.defineProperty(facade, key, { value, writable: true, enumerable: true, configurable: true })
}

/** Lets one class make objects of many prototypes, which costs V8 far less than a subclass for each. */
export class WithPrototype {
  constructor(prototype: object) {
    return Object.create(prototype) as object
  }
}
