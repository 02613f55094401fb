import { NO_ARGS } from '../core/build.js'
import { viewOf } from '../core/facades.js'
import { shortcuts } from '../core/factory.js'
import { pathTo } from '../core/lineage.js'
import { followPath, meantBy } from '../core/lookup.js'
import type { Definition, View } from '../core/records.js'
import { give } from '../core/resolver.js'
import { ArgumentError } from '../support/errors.js'
import { type Bag, isList, isName, refuse } from '../support/guards.js'
import type { ClassFor, ClassShape, ConstructContext, NamesParameter } from '../types/rules/construct.js'
import type { InferredAs } from '../types/state/maps.js'
import type { AnyState } from '../types/state/state.js'

type Constructor = Bag & (new (...args: unknown[]) => unknown)

/** `undefined` leaves an optional parameter out. */
type Name = string | undefined

function isConstructor(value: unknown): value is Constructor {
  try {
    // It checks its third argument, and does not call it.
    Reflect.construct(Object, [], value as Constructor)
    return true
  } catch {
    return false
  }
}

function namesFor(Class: Constructor, given: unknown[]): Name[] {
  if (given.length > 0) {
    return given.map((name) =>
      name === undefined || isName(name) ? name : refuse('Each name in construct()', 'a service name', name),
    )
  }
  const { inject = [] } = Class
  const subject = `static inject of ${Class.name || 'the class'}`
  if (!isList(inject)) refuse(`The ${subject}`, 'a list of service names', inject)
  return Array.from(inject, (name) =>
    isName(name) ? name : refuse(`Each item in the ${subject}`, 'a service name', name),
  )
}

function giveWithoutArguments(view: View, found: Definition): unknown {
  const definition = meantBy(view, found)
  if (definition.lifetime !== 'multiton') return give(definition, view, NO_ARGS)
  const { fullname } = definition
  throw new ArgumentError(
    `"${fullname}" takes arguments, so write a factory in place of construct().`,
    pathTo(fullname, view.build),
  )
}

function serviceAt(view: View, path: Name): unknown {
  if (path === undefined) return undefined
  const found = view.catalog.find(path)
  return found === undefined ? followPath(view, path, NO_ARGS, giveWithoutArguments) : giveWithoutArguments(view, found)
}

/** A call with a spread list is slower, so the usual lengths are written out. */
function instantiate(Class: Constructor, names: Name[], view: View): unknown {
  if (names.length === 1) return new Class(serviceAt(view, names[0]))
  if (names.length === 2) return new Class(serviceAt(view, names[0]), serviceAt(view, names[1]))
  if (names.length === 3)
    return new Class(serviceAt(view, names[0]), serviceAt(view, names[1]), serviceAt(view, names[2]))
  return new Class(...names.map((name) => serviceAt(view, name)))
}

/**
 * A factory that calls `new Class(...)` with the services of these names or paths. With no names, it uses the class's
 * `static inject`. Each name is checked against its parameter.
 *
 * @example
 * ```ts
 * registry.register('orders', construct(Orders, 'db', 'config.log')).define({ clock: construct(Clock) })
 * ```
 */
export function construct<
  Instance,
  Args extends unknown[],
  const Names extends readonly (string | undefined)[],
  Wanted,
  Current extends AnyState,
  Services,
  Inject extends readonly string[] = never,
>(
  Class: InferredAs<ClassShape<Args, Instance, Inject>, ClassFor<Current, Args, Names, Inject, Wanted>>,
  ...names: NamesParameter<Current, Args, Names, Inject>
): (c: ConstructContext<Current, Services, Args, Names, Inject>) => [Instance] extends [Wanted] ? Instance : Wanted
export function construct(Class: unknown, ...given: unknown[]): (c: never) => unknown {
  if (!isConstructor(Class)) refuse('The first argument of construct()', 'a class', Class)
  const names = namesFor(Class, given)
  const factory = (c: unknown): unknown => instantiate(Class, names, viewOf(c))
  shortcuts.set(factory, (build) => instantiate(Class, names, build))
  return factory
}
