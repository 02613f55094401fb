import { ArgumentError } from '../errors.js'
import { type Callable, expectFunction, isFunction, isName, isObject, refuse } from '../guards.js'
import { isPromise } from '../pipeline/promises.js'
import type { Catalog } from './catalog.js'

export interface RequiredModule {
  readonly install: Callable
  /** Set for an inherited method, which all instances of a class share although each is a module of its own. */
  readonly holder: unknown
  result?: unknown
}

function run(catalog: Catalog, source: unknown, target: unknown, method: unknown): unknown {
  if (typeof source === 'string') {
    throw new ArgumentError(`require() does not load files. Write await container.require(import('${source}')).`)
  }
  if (target !== undefined && typeof target !== 'string') refuse("A module's target", 'a dotted path', target)
  const name = method ?? 'registerServices'
  if (!isName(name)) refuse("A module's method", 'a name', name)
  const path = target ? target.split('.') : []
  const holder = path.reduce((parent, key) => (isObject(parent) ? parent[key] : undefined), source)
  if (!isObject(holder)) refuse(`The module${target ? ` at "${target}"` : ''}`, 'a function or an object', holder)
  const isPlain = isFunction(holder) && !method && !(name in holder)
  const install = expectFunction(`The module's ${[...path, name].join('.')}`, isPlain ? holder : holder[name])

  const module: RequiredModule = { install, holder: isPlain || Object.hasOwn(holder, name) ? undefined : holder }
  const earlier = catalog.modules.find((other) => other.install === install && other.holder === module.holder)
  if (earlier) return earlier.result
  const forget = (error: unknown): never => {
    catalog.modules = catalog.modules.filter((other) => other !== module)
    throw error
  }
  // Noted before it runs, so that modules may require each other.
  catalog.modules.push(module)
  try {
    const result = install.call(holder, catalog.facade)
    return (module.result = isPromise(result) ? result.catch(forget) : undefined)
  } catch (error) {
    return forget(error)
  }
}

/** Runs a module once. Returns a promise if the module is loading or async, and otherwise nothing. */
export function requireModule(catalog: Catalog, source: unknown, target: unknown, method: unknown): unknown {
  return isPromise(source)
    ? source.then((loaded) => run(catalog, loaded, target, method))
    : run(catalog, source, target, method)
}
