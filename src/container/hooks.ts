import { type Callable, expectFunction, isObject, refuse } from '../guards.js'
import { NO_ARGS } from '../pipeline/build.js'
import type { Catalog } from './catalog.js'

export const HOOKS = ['namespaceImplFactory', 'definitionContextFactory', 'interceptorImplFactory']

/** Calls the nearest service of the hook's name, or else the default. */
export function callHook(catalog: Catalog, name: string, fallback: Callable, ...args: unknown[]): object {
  const definition = catalog.lookup(name)
  const hook = definition ? definition.resolve(catalog, undefined, undefined, NO_ARGS) : fallback
  const made = expectFunction(name, hook)(...args)
  return isObject(made) ? made : refuse(`What ${name} returns`, 'an object', made)
}
