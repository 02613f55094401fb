import { descend } from '../core/lookup.js'
import { refuseUnknown } from '../core/resolve.js'
import { ArgumentError } from '../support/errors.js'
import { expectName, isName } from '../support/guards.js'
import type { Point } from './point.js'
import type { ContainerState } from './state.js'

export function findDefinition(catalog: ContainerState, path: unknown): Point | undefined {
  if (!isName(path)) return undefined
  const [inner, name] = descend(catalog, path)
  return (inner as ContainerState).lookup(name)
}

/** The definition that a change is meant for. With `ownOnly`, an inherited one does not count. */
export function expectDefinition(catalog: ContainerState, given: unknown, ownOnly?: boolean): Point {
  const path = expectName(given)
  const [inner, name] = descend(catalog, path, ({ namespace, fullname }) => {
    if (!namespace?.isShared)
      throw new ArgumentError(`"${fullname}" is not a singleton namespace. Change "${path}" in its block.`)
  })
  const definition = (inner as ContainerState).lookup(name)
  if (ownOnly && definition?.home !== inner) {
    const advice = 'A dotted name only replaces a service; add one with namespace().'
    throw new ArgumentError(`No service is named "${inner.qualify(name)}". ${advice}`)
  }
  return definition ?? refuseUnknown(inner.view, name)
}
