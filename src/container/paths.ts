import { ArgumentError } from '../errors.js'
import { isName } from '../guards.js'
import type { Catalog } from './catalog.js'
import type { Definition } from './definition.js'
import { expectName, notFoundError } from './lookup.js'

/** Follows a dotted path as far as it leads, and returns that container with the rest of the path. */
function descend(catalog: Catalog, path: string, toChange: boolean): [Catalog, string] {
  const [head = '', ...rest] = path.split('.')
  const namespace = rest.length > 0 && catalog.lookup(head)?.namespace
  if (!namespace) return [catalog, path]
  if (toChange && !namespace.shared) {
    throw new ArgumentError(`"${catalog.qualify(head)}" is not a singleton namespace. Change "${path}" in its block.`)
  }
  return descend(namespace.open(), rest.join('.'), toChange)
}

export function findDefinition(catalog: Catalog, path: unknown): Definition | undefined {
  if (!isName(path)) return undefined
  const [inner, name] = descend(catalog, path, false)
  return inner.lookup(name)
}

/** The definition that a change is meant for. With `ownOnly`, an inherited one does not count. */
export function expectDefinition(catalog: Catalog, path: unknown, ownOnly?: boolean): Definition {
  const [inner, name] = descend(catalog, expectName(path), true)
  const definition = inner.lookup(name)
  if (ownOnly && definition?.home !== inner) {
    const advice = 'A dotted name only replaces a service; add one with namespace().'
    throw new ArgumentError(`No service is named "${inner.qualify(name)}". ${advice}`)
  }
  if (!definition) throw notFoundError(inner, name)
  return definition
}
