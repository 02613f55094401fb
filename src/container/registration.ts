import { ArgumentError } from '../errors.js'
import { type Callable, expectFunction, isFunction, isObject, refuse } from '../guards.js'
import { type Build, NO_ARGS } from '../pipeline/build.js'
import { disposedError } from '../pipeline/failures.js'
import { newGeneration } from '../pipeline/generation.js'
import { type Kind, type Settings, settle } from '../pipeline/options.js'
import { claimed, closeWith } from '../pipeline/ownership.js'
import type { Catalog } from './catalog.js'
import { Definition } from './definition.js'
import { HOOKS } from './hooks.js'
import { expectName } from './lookup.js'
import { expectDefinition } from './paths.js'

/** Adds or replaces a definition. Everything is checked before the container changes. */
export function define(catalog: Catalog, path: unknown, kind: Kind, factory: unknown, options: unknown): Definition {
  const name = expectName(path)
  if (catalog.keeper.state !== 'open') throw disposedError(`register "${name}"`)
  if (name.includes('.')) {
    const existing = expectDefinition(catalog, name, true)
    return define(existing.home, existing.name, kind, factory, options)
  }
  if (kind === 'async' && HOOKS.includes(name)) refuse('An async service', 'other than a hook', name)
  const fullname = catalog.qualify(name)
  const settings = settle(fullname, kind, options, defaultsFor(catalog, name))
  const checked = isFunction(factory) ? factory : expectFunction(`The factory of "${fullname}"`, factory)
  const definition = new Definition(catalog, name, kind, kind === 'async' ? alwaysAsync(checked) : checked, settings)
  const { replaced } = definition
  if (replaced && (replaced.namespace || kind === 'namespace')) {
    throw new ArgumentError(`"${fullname}" cannot be both a namespace and a service. Rename one.`)
  }
  if (settings.elements) for (const element of settings.elements) definition.pipeline.add(element)
  catalog.definitions[name] = definition
  newGeneration()
  return definition
}

/** A scoped service that became a singleton by omission would be shared between requests. */
function defaultsFor({ definitions, defaults }: Catalog, name: string): Settings {
  return definitions[name]?.model.lifetime === 'scoped' ? { ...defaults, model: 'scoped' } : defaults
}

const alwaysAsync =
  (factory: Callable): Callable =>
  async (...args) =>
    await factory(...args)

export function defineValue(catalog: Catalog, name: unknown, value: unknown, options: unknown): void {
  const definition = define(catalog, name, 'value', () => value, options)
  if (isObject(value)) claimed.add(value)
  const { dispose } = definition.settings
  if (!dispose) return
  // It is open already, so it is closed even if nobody asks for it.
  const { home } = definition
  definition.resolve(home, undefined, undefined, NO_ARGS)
  closeWith(definition.slot.instance as Build, () => dispose(value))
}
