import { isName } from '../support/guards.js'
import { NO_ARGS } from './build.js'
import type { Catalog, Family } from './catalog.js'
import { viewOf } from './facades.js'
import type { Args, Definition, View } from './records.js'
import { refuseUnknown, resolve, valueIn } from './resolve.js'

const MOST_PATHS = 1000
const LONGEST_PATH = 200

/** A factory that asks for its own name means the definition that it replaced or shadows. */
export const meantBy = ({ catalog, build }: View, found: Definition): Definition => {
  if (build === undefined || build.definition.position !== found.position) return found
  const { home, replaced } = build.definition
  if (home !== catalog) return found
  return replaced ?? catalog.parent?.lookup(found.name) ?? found
}

/** The view inside a namespace. It keeps the scope and the asker, or the namespace's services would lose both. */
export const viewInside = ({ scope, build }: View, { namespace }: Definition, container: unknown): View => {
  const child = namespace?.child
  const catalog = child !== undefined && child.facade === container ? child : viewOf(container).catalog
  if (scope === undefined && build === undefined) return catalog.view
  return { catalog, scope: scope ?? catalog.view.scope, build }
}

/** New slices of a string are slow to look up, so they are kept. */
function namesIn(path: string, { paths }: Family): string[] {
  const known = paths.get(path)
  if (known !== undefined) return known
  const names = path.split('.')
  if (paths.size === MOST_PATHS) paths.clear()
  if (path.length < LONGEST_PATH) paths.set(path, names)
  return names
}

/** Follows a dotted path through namespaces, and gives its last name to `end`. */
export function followPath(
  view: View,
  path: string,
  args: Args,
  end: (view: View, found: Definition, args: Args) => unknown,
): unknown {
  const names = namesIn(path, view.catalog.family)
  for (let index = 0; ; index++) {
    const found = view.catalog.find(names[index] as string)
    if (found !== undefined && index === names.length - 1) return end(view, found, args)
    const definition = found === undefined ? undefined : meantBy(view, found)
    if (definition?.namespace === undefined) return refuseUnknown(view, names.slice(index).join('.'))
    view = viewInside(view, definition, resolve(definition, view, NO_ARGS))
  }
}

/** Follows a dotted path as far as it leads, and builds no service. It returns that container and the rest of the path. */
export function descend(catalog: Catalog, path: string, check?: (namespace: Definition) => void): [Catalog, string] {
  const [head = '', ...rest] = path.split('.')
  const definition = rest.length > 0 ? catalog.lookup(head) : undefined
  if (!definition?.namespace) return [catalog, path]
  check?.(definition)
  return descend(definition.namespace.open(), rest.join('.'), check)
}

export function knowsKey({ catalog, scope }: View, path: unknown): boolean {
  if (!isName(path)) return false
  const [inner, name] = descend(catalog, path)
  const definition = inner.find(name)
  if (definition?.kind !== 'given') return definition !== undefined
  return scope !== undefined && valueIn(scope, definition) !== undefined
}
