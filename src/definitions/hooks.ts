import { NO_ARGS } from '../core/build.js'
import type { Catalog } from '../core/catalog.js'
import { resolve } from '../core/resolve.js'
import { type Callable, expectFunction, isObject, refuse } from '../support/guards.js'

export const HOOKS = ['namespaceImplFactory', 'definitionContextFactory', 'interceptorImplFactory']

/** Calls the nearest service of the hook's name, or else the default. */
export function callHook(catalog: Catalog, name: string, fallback: Callable, ...args: unknown[]): object {
  const definition = catalog.lookup(name)
  const hook = definition ? resolve(definition, catalog.view, NO_ARGS) : fallback
  const made = expectFunction(name, hook)(...args)
  return isObject(made) ? made : refuse(`What ${name} returns`, 'an object', made)
}
