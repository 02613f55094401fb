import { isName, refuse } from '../guards.js'
import { generation } from '../pipeline/generation.js'
import type { Catalog } from './catalog.js'
import { expectDefinition } from './paths.js'

/** The position of the service that a scope's value overrides, or the value's name if it overrides none. */
export type ValueKey = number | string

/** What the names given to `createScope` meant. Nearly every scope has the names of the one before it. */
export interface ScopeLayout {
  readonly names: string[]
  readonly keys: ValueKey[]
  readonly overrides: boolean
  readonly generation: number
}

function keyFor(catalog: Catalog, name: string): ValueKey {
  const definition = name.includes('.') ? expectDefinition(catalog, name, true) : catalog.lookup(name)
  if (definition?.namespace || definition?.route.isMultiton) {
    refuse('What a scope overrides', 'a service other than a namespace or multiton', name)
  }
  if (definition) return definition.position
  catalog.scopeValueNames.add(name)
  return name
}

function fits({ names, generation: madeIn }: ScopeLayout, given: object): boolean {
  let count = 0
  for (const name in given) if (names[count++] !== name) return false
  return count === names.length && madeIn === generation
}

function newLayout(catalog: Catalog, given: object): ScopeLayout {
  const names = Object.keys(given)
  const keys = names.map((name) => keyFor(catalog, name))
  return (catalog.scopeLayout = { names, keys, overrides: !keys.every(isName), generation })
}

export function layoutFor(catalog: Catalog, given: object): ScopeLayout {
  const last = catalog.scopeLayout
  return last !== undefined && fits(last, given) ? last : newLayout(catalog, given)
}
