import { viewOf } from '../core/facades.js'
import { read } from '../core/resolver.js'
import type { ContainerState } from '../definitions/state.js'
import type { MembersProblem, MemberTypes } from '../types/api/composition.js'
import type { Checked } from '../types/state/maps.js'
import type { AnyState, Wired } from '../types/state/state.js'

/**
 * A namespace's own services by name, in registration order. Each keeps its lifetime and its disposal.
 *
 * @example
 * ```ts
 * registry.register('router', (c) => new Router([...membersOf(c.routes).values()]))
 * ```
 */
export function membersOf<Current extends AnyState>(
  namespace: Checked<MembersProblem<Current>, Wired<Current>>,
): Map<string, MemberTypes<Current>>
export function membersOf(namespace: unknown): unknown {
  const view = viewOf(namespace, 'The argument of membersOf()')
  return new Map((view.catalog as ContainerState).listed().map((point) => [point.name, read(view, point.name, point)]))
}
