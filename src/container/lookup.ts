import { ServiceNotFoundError } from '../errors.js'
import { isName, refuse } from '../guards.js'
import { type Args, type Build, NO_ARGS } from '../pipeline/build.js'
import { argumentsRefusedError, disposedError, scopeRequiredError } from '../pipeline/failures.js'
import { pathTo, stack } from '../pipeline/stack.js'
import type { Catalog } from './catalog.js'
import type { Definition } from './definition.js'
import { linkFor } from './links.js'
import type { ScopeState } from './scope.js'
import { addGetter } from './service-properties.js'
import { closestName } from './suggestion.js'
import { viewOf } from './view.js'

const READS_BEFORE_GETTER = 10

// Every function here takes the container that is asked, the scope if there is one, and the build whose `c` asks.
type Scope = ScopeState | undefined
type From = Build | undefined

export function notFoundError(catalog: Catalog, name: string, scope?: Scope, from?: From): ServiceNotFoundError {
  const known = scope?.keys.filter(isName) ?? []
  for (let level: Catalog | undefined = catalog; level; level = level.parent) {
    for (const other in level.definitions) known.push(other)
  }
  const closest = closestName(name.replace(/\..*/s, ''), known)
  let advice = scope ? 'Register it, or give it to createScope().' : 'Register it first.'
  if (closest)
    advice = name.startsWith(`${closest}.`) ? `Check the path after "${closest}".` : `Did you mean "${closest}"?`
  const fullname = catalog.qualify(name)
  return new ServiceNotFoundError(`No service is named "${fullname}". ${advice}`, pathTo(fullname, from))
}

export function expectName(name: unknown): string {
  return isName(name) ? name : refuse('A service name', 'a non-empty string', name)
}

/** Finds a name, and notes for the graph who asked. `hasArgs` tells a recursive request from a decorator's. */
export function definitionFor(catalog: Catalog, from: From, name: string, hasArgs: boolean): Definition | undefined {
  const asking = (from ?? stack.top)?.point as Definition | undefined
  if (from && asking?.home === catalog && !hasArgs) return linkFor(asking, name).target
  const definition = catalog.lookup(name)
  if (definition && !definition.namespace) asking?.noteUse(definition.fullname)
  return definition
}

function givenValue(scope: ScopeState, index: number, from: From, name: string, args: Args): unknown {
  if (!scope.keeper.isOpenTo(from)) throw disposedError(`get "${name}"`, pathTo(name, from))
  if (args.length > 0) throw argumentsRefusedError(pathTo(name, from))
  return scope.values[index]
}

/** A namespace has to remember the scope and the asker, or its services would lose both. */
function namespaceFor(catalog: Catalog, scope: Scope, from: From, container: unknown): unknown {
  return from || scope !== catalog.maker?.scope ? viewOf(container).catalog.view(scope, from) : container
}

export function resolve(catalog: Catalog, scope: Scope, from: From, definition: Definition, args: Args): unknown {
  let asking = from
  if (scope) {
    const index = scope.indexOf(definition.position)
    if (index >= 0) return givenValue(scope, index, from, definition.fullname, args)
    definition.assertOpen(scope.keeper, from)
  }
  if (definition.home !== catalog) {
    definition.assertOpen(catalog.keeper, from)
    // What a factory's own container takes from outside is that factory's dependency.
    if (catalog.maker && catalog.maker !== definition.home.maker) asking = catalog.maker.build ?? from
  }
  const service = definition.resolve(catalog, scope, asking, args)
  return definition.namespace ? namespaceFor(catalog, scope, from, service) : service
}

function getByPath(catalog: Catalog, scope: Scope, from: From, path: string, args: Args): unknown {
  const [head, rest] = catalog.root.splitPath(path)
  const first = rest ? definitionFor(catalog, from, head, false) : undefined
  if (first?.namespace) {
    return get(viewOf(resolve(catalog, scope, from, first, NO_ARGS)).catalog, scope, from, rest, args)
  }
  if (!(scope ?? catalog).keeper.isOpenTo(from)) throw disposedError(`get "${path}"`, pathTo(path, from))
  if (!scope && catalog.scopeValueNames.has(path)) throw scopeRequiredError(pathTo(path, from), from?.owner)
  throw notFoundError(catalog, path, scope, from)
}

/** What is left when no definition has the name: a scope's value, a dotted path, or a mistake. */
function getOther(catalog: Catalog, scope: Scope, from: From, name: string, args: Args): unknown {
  const index = scope ? scope.indexOf(name) : -1
  return scope && index >= 0 ? givenValue(scope, index, from, name, args) : getByPath(catalog, scope, from, name, args)
}

export function get(catalog: Catalog, scope: Scope, from: From, name: unknown, args: Args): unknown {
  const checked = expectName(name)
  const definition = definitionFor(catalog, from, checked, args.length > 0)
  return definition ? resolve(catalog, scope, from, definition, args) : getOther(catalog, scope, from, checked, args)
}

function multitonProperty(catalog: Catalog, scope: Scope, from: From, name: string): unknown {
  return (...args: unknown[]) => get(catalog, scope, from, name, args)
}

/** Unknown names read as `undefined`, because printers and test tools try many; but not for a running factory. */
export function getProperty(catalog: Catalog, scope: Scope, from: From, name: string): unknown {
  const definition = definitionFor(catalog, from, name, false)
  if (!definition) {
    return from?.open || catalog.scopeValueNames.has(name) ? getOther(catalog, scope, from, name, NO_ARGS) : undefined
  }
  if (definition.propertyReads < READS_BEFORE_GETTER && ++definition.propertyReads === READS_BEFORE_GETTER)
    addGetter(name)
  if (definition.route.isMultiton) return multitonProperty(catalog, scope, from, name)
  return resolve(catalog, scope, from, definition, NO_ARGS)
}
