// The record of who owns an object. It is process-wide because objects pass between unrelated containers, and two of
// them must not close the same one. It is weak, so it keeps nothing alive.
import type { Catalog } from '../core/catalog.js'
import type { Build, Scope } from '../core/records.js'
import { wrappers } from '../interception/wrappers.js'
import { isObject } from '../support/guards.js'
import { ignore, isPromise } from '../support/promises.js'
import type { Keeper } from './keeper.js'

/** The objects that a container or scope was given, and that nobody may close while it lasts. */
export interface Loan {
  readonly objects: WeakSet<object>
  isOver: boolean
}

/** An object is spoken for until its entry is over, or gone. */
export const owners = new WeakMap<object, { readonly isOver: boolean }>()

/** The entry of an object that has a closer. It is deleted when that runs, for a pool may hand the object out again. */
export const CLAIMED = { isOver: false }

const hasOwner = (value: object): boolean => owners.get(value)?.isOver === false

const isLent = ({ loan }: Keeper, value: object): boolean => loan !== undefined && loan.objects.has(value)

/** Keeps every factory from taking `value` over, for as long as the keeper lasts. */
export function lend(keeper: Keeper, value: unknown): void {
  if (!isObject(value)) return
  keeper.loan ??= { objects: new WeakSet(), isOver: false }
  keeper.loan.objects.add(value)
  if (!hasOwner(value)) owners.set(value, keeper.loan)
  wrappers.get(value)?.((target) => lend(keeper, target))
}

/** Lends what a promise settles to as well, without a call of any `then` of the promise's own. */
export function lendWithOutcome(keeper: Keeper, value: unknown): void {
  lend(keeper, value)
  if (!isPromise(value)) return
  const prototype = Object.getPrototypeOf(value) as Promise<unknown>
  void prototype.then.call(value, (outcome) => lend(keeper, outcome), ignore)
}

/** A scope's promises are watched only once an async factory might return what they settle to. */
export const lendPromisedValues = ({ values, keeper }: Scope): void => {
  for (let given = values; given !== undefined; given = given.next) {
    if (isPromise(given.value) && !isLent(keeper, given.value)) lendWithOutcome(keeper, given.value)
  }
}

function isOfScope(scope: Scope, value: object): boolean {
  for (let given = scope.values; given !== undefined; given = given.next) if (given.value === value) return true
  return value === scope.facade || isLent(scope.keeper, value)
}

/** Whether an object that an instance's factory returned is another's to close, or nobody's. */
export function isSpokenFor(instance: Build, value: object): boolean {
  if (hasOwner(value) || instance.reached?.some((other) => other.value === value)) return true
  if (instance.scope !== undefined && isOfScope(instance.scope, value)) return true
  for (let level: Catalog | undefined = instance.catalog; level !== undefined; level = level.parent) {
    if (value === level.facade || isLent(level.keeper, value)) return true
  }
  return false
}
