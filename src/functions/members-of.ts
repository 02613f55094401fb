import { NO_ARGS } from '../core/build.js'
import { viewOf } from '../core/facades.js'
import { viewInside } from '../core/lookup.js'
import type { Definition, View } from '../core/records.js'
import { resolve } from '../core/resolve.js'
import { read } from '../core/resolver.js'
import type { ContainerState } from '../definitions/state.js'
import { BOOLEAN, readOptions } from '../support/guards.js'
import type { InheritedTypes, MembersProblem, MemberTypes } from '../types/api/composition.js'
import type { Checked } from '../types/state/maps.js'
import type { AnyState, Wired } from '../types/state/state.js'

/** The views inside the namespaces of the same name that the ancestors have, outermost first. */
function outerViews(view: View): View[] {
  const { name, parent: holder } = view.catalog
  const views = []
  for (let level = holder?.parent; level; level = level.parent) {
    const outer = level.definitions[name]
    if (outer?.namespace) views.unshift(viewInside(view, outer, resolve(outer, view, NO_ARGS)))
  }
  return views
}

/**
 * A namespace's own services by name, in registration order. Each keeps its lifetime and its disposal. With `inherited`,
 * the members of the outer namespaces of that name come first, and an inner member replaces an outer one of its name.
 *
 * @example
 * ```ts
 * registry.register('router', (c) => new Router([...membersOf(c.routes).values()]))
 * ```
 */
export function membersOf<Current extends AnyState, Inherited extends boolean | undefined = false>(
  namespace: Checked<MembersProblem<Current>, Wired<Current>>,
  options?: { inherited?: Inherited } | number,
): Map<string, true extends Inherited ? InheritedTypes<Current> : MemberTypes<Current>>
export function membersOf(namespace: unknown, options?: unknown): unknown {
  const own = viewOf(namespace, 'The argument of membersOf()')
  // As the callback of `map`, it gets an index.
  const { inherited } = readOptions('membersOf()', typeof options === 'number' ? undefined : options, {
    inherited: BOOLEAN,
  })
  // Listed first, so that a member which is replaced is never built.
  const members = new Map<string, [View, Definition]>()
  for (const view of inherited ? [...outerViews(own), own] : [own]) {
    for (const point of (view.catalog as ContainerState).listed()) members.set(point.name, [view, point])
  }
  return new Map([...members].map(([name, [view, point]]) => [name, read(view, name, point)]))
}
