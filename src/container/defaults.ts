import { ArgumentError } from '../errors.js'
import { modelOf, readDefaults, type Settings } from '../pipeline/options.js'
import { expectBlock } from './blocks.js'
import type { Catalog } from './catalog.js'

/** Lays `options` over `base` as the defaults. With a block it returns the container, else the previous defaults. */
export function useDefaults(catalog: Catalog, base: Settings, options: unknown, block: unknown): unknown {
  const previous = catalog.defaults
  const given = readDefaults(options)
  const defaults = Object.freeze({ ...base, ...given })
  if (block === undefined) {
    const { lifetime } = modelOf(given)
    if (lifetime === 'scoped' || lifetime === 'multiton') {
      throw new ArgumentError(`A default ${lifetime} model needs a block: use(options, (container) => ...).`)
    }
    catalog.defaults = defaults
    return previous
  }
  const run = expectBlock('use()', block)
  catalog.defaults = defaults
  try {
    run(catalog.facade)
  } finally {
    catalog.defaults = previous
  }
  return catalog.facade
}
