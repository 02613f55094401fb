import { ServiceNotFoundError } from '../errors.js'
import { isName, refuse } from '../guards.js'
import { type Args, type Build, NO_ARGS, running } from '../pipeline/build.js'
import { scopeRequiredError } from '../pipeline/elements/caches.js'
import { disposedError } from '../pipeline/keeper.js'
import { pathTo } from '../pipeline/service-point.js'
import type { Catalog } from './catalog.js'
import type { Definition } from './definition.js'
import type { ScopeState } from './scope.js'
import { closestName } from './suggestion.js'
import { viewOf } from './view.js'

type Scope = ScopeState | undefined
type From = Build | undefined

export function notFoundError(catalog: Catalog, name: string, scope?: Scope, from?: From): ServiceNotFoundError {
  const known = scope?.keys.filter(isName) ?? []
  for (let level: Catalog | undefined = catalog; level; level = level.parent) known.push(...level.definitions.keys())
  const closest = closestName(name, known)
  let advice = 'Register it first.'
  if (closest) advice = `Did you mean "${closest}"?`
  else if (scope) advice = 'Register it, or give it to createScope().'
  const fullname = catalog.qualify(name)
  return new ServiceNotFoundError(`No service is named "${fullname}". ${advice}`, pathTo(fullname, from))
}

export function expectName(name: unknown): string {
  return isName(name) ? name : refuse('A service name', 'a non-empty string', name)
}

/** A factory that asks for its own name means the definition that it replaced or shadows. */
export function definitionFor(catalog: Catalog, from: From, name: string): Definition | undefined {
  const asking = from?.point as Definition | undefined
  if (asking?.name !== name || asking.home !== catalog) return catalog.lookup(name)
  return asking.replaced ?? catalog.parent?.lookup(name) ?? catalog.lookup(name)
}

function noteUse(from: From, fullname: string): void {
  const point = (from ?? running)?.point
  if (point) (point.uses ??= new Set()).add(fullname)
}

export function resolve(catalog: Catalog, scope: Scope, from: From, definition: Definition, args: Args): unknown {
  definition.assertOpen(scope ?? catalog.keeper, from)
  if (!definition.namespace) noteUse(from, definition.fullname)
  const given = scope?.keys.indexOf(definition.position) ?? -1
  if (given >= 0) return scope?.values[given]
  const service = definition.resolve(catalog, scope, from, args)
  // A namespace has to remember the scope and the asker, or its services would lose both.
  return definition.namespace && (scope ?? from) ? viewOf(service).catalog.view(scope, from) : service
}

/** What is left when no definition has the name: a scope's value, a dotted path, or a mistake. */
function getUndefined(catalog: Catalog, scope: Scope, from: From, name: string, args: Args): unknown {
  const [head = '', ...rest] = expectName(name).split('.')
  if (!(scope ?? catalog.keeper).isOpenTo(from)) throw disposedError(`get "${name}"`, pathTo(name, from))
  const given = scope?.keys.indexOf(name) ?? -1
  if (given >= 0) {
    noteUse(from, name)
    return scope?.values[given]
  }
  const first = definitionFor(catalog, from, head)
  if (first?.namespace && rest[0]) {
    const inner = viewOf(resolve(catalog, scope, from, first, NO_ARGS)).catalog
    return get(inner, scope, from, rest.join('.'), args)
  }
  if (!scope && catalog.scopeValueNames.has(name)) throw scopeRequiredError(name, from?.owner, pathTo(name, from))
  throw notFoundError(catalog, name, scope, from)
}

export function get(catalog: Catalog, scope: Scope, from: From, name: string, args: Args): unknown {
  const definition = definitionFor(catalog, args.length === 0 ? from : undefined, name)
  return definition ? resolve(catalog, scope, from, definition, args) : getUndefined(catalog, scope, from, name, args)
}

/** Unknown names read as `undefined`, because printers and test tools try many; but not for a running factory. */
export function getProperty(catalog: Catalog, scope: Scope, from: From, name: string): unknown {
  const definition = definitionFor(catalog, from, name)
  if (definition?.has('multiton')) return (...args: unknown[]) => get(catalog, scope, from, name, args)
  if (definition) return resolve(catalog, scope, from, definition, NO_ARGS)
  return from?.open || catalog.scopeValueNames.has(name) ? getUndefined(catalog, scope, from, name, NO_ARGS) : undefined
}
