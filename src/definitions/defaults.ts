import { ArgumentError } from '../support/errors.js'
import type { Callable } from '../support/guards.js'
import { expectBlock } from './blocks.js'
import { readDefaults, type Settings } from './options.js'
import type { ContainerState } from './state.js'

export function runWithDefaults(catalog: ContainerState, defaults: Settings, block: Callable): object {
  const previous = catalog.defaults
  catalog.defaults = Object.freeze(defaults)
  try {
    block(catalog.facade)
  } finally {
    catalog.defaults = previous
  }
  return catalog.facade
}

/** Lays `options` over `base` as the defaults. With a block it returns the container, else the previous defaults. */
export function useDefaults(catalog: ContainerState, base: Settings, options: unknown, block: unknown): unknown {
  const previous = catalog.defaults
  const given = readDefaults(options)
  if (block !== undefined) return runWithDefaults(catalog, { ...base, ...given }, expectBlock('use()', block))
  const [lifetime] = given.model?.split('_') ?? []
  if (lifetime === 'scoped' || lifetime === 'multiton') {
    throw new ArgumentError(`A default ${lifetime} model needs a block: use(options, (container) => ...).`)
  }
  catalog.defaults = Object.freeze({ ...base, ...given })
  return previous
}
