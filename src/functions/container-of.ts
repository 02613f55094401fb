import { viewOf } from '../core/facades.js'
import type { AsHome } from '../types/api/composition.js'
import type { Checked } from '../types/state/maps.js'
import type { AnyState, NotReady, Wired } from '../types/state/state.js'

/**
 * The container that holds the factory which got this `c`, so in a fork it is the fork. A server or a worker opens its
 * scopes on it.
 *
 * @example
 * ```ts
 * registry.register('worker', (c) => new Worker((job) => containerOf(c).createScope({ job })))
 * ```
 */
export function containerOf<Current extends AnyState>(c: Checked<NotReady<Current>, Wired<Current>>): AsHome<Current>
export function containerOf(c: unknown): unknown {
  return viewOf(c, 'The argument of containerOf()').catalog.facade
}
