import { argumentsRefusedError, disposedError, notFoundError } from '../support/messages.js'
import { isPromise } from '../support/promises.js'
import { newBuild } from './build.js'
import { supply } from './caches.js'
import { pathOf, pathTo, running } from './lineage.js'
import type { Args, Build, Definition, Scope, ScopeValue, View } from './records.js'
import { assertOpen, run } from './run.js'

const MOST_LISTED_USES = 16

export const valueIn = (scope: Scope, { position }: Definition): ScopeValue | undefined => {
  let given = scope.values
  while (given !== undefined && given.position !== position) given = given.next
  return given
}

export function refuseUnknown(view: View, name: string, path = pathTo(view.catalog.qualify(name), view.build)): never {
  const { catalog, scope, build } = view
  if (!(scope ?? catalog).keeper.isOpenTo(build)) throw disposedError(`get "${name}"`, pathTo(name, build))
  const known = scope ? Object.keys(catalog.family.scopeValues).filter((other) => other !== name) : []
  throw notFoundError(path, name, [...known, ...catalog.names()], scope, build)
}

/** A container that is made for each request has new positions for the same names. */
function addUse(user: Definition, { position, fullname }: Definition): void {
  let count = 0
  for (let use = user.uses; use; use = use.next) {
    if (use.fullname === fullname) return
    count++
  }
  if (count < MOST_LISTED_USES) {
    user.uses = { position, fullname, next: user.uses }
  } else {
    user.moreUses ??= new Set()
    user.moreUses.add(fullname)
  }
}

/** Notes an edge for `describeGraph`. */
const noteUse = (user: Definition, used: Definition): void => {
  for (let use = user.uses; use !== undefined; use = use.next) if (use.position === used.position) return
  if (used.namespace === undefined) addUse(user, used)
}

function assertAllOpen(definition: Definition, { catalog, scope, build }: View): void {
  for (const { keeper } of [definition.home, catalog, scope ?? catalog]) assertOpen(keeper, definition, build)
}

/** The step after the elements that lie outside the cache. */
export function throughCache(build: Build): unknown {
  const result = supply(build.definition, build, build.asker, build.args)
  if (isPromise(result)) build.promise = result
  return result
}

/** One request: the way from a definition to its service. */
export const resolve = (definition: Definition, view: View, args: Args): unknown => {
  const { catalog, scope, build: from } = view
  const isSurelyOpen =
    definition.home.keeper.isSurelyOpen === true &&
    catalog.keeper.isSurelyOpen === true &&
    (scope === undefined || scope.keeper.isSurelyOpen === true)
  if (!isSurelyOpen) assertAllOpen(definition, view)

  // After an `await` no build is running, but the `c` of one in flight still tells who asks.
  let asker = running.build
  if (asker === undefined && from !== undefined && from.open > 0) asker = from
  const user = from === undefined ? asker : from
  if (user !== undefined) noteUse(user.definition, definition)

  const given = scope === undefined ? undefined : valueIn(scope, definition)
  if (given !== undefined) {
    if (args.length > 0) throw argumentsRefusedError(pathOf(user, definition.fullname), 'given')
    return given.value
  }

  if (definition.outer !== undefined) return run(newBuild(definition, view, asker, args), definition.outer)
  return supply(definition, view, asker, args)
}
