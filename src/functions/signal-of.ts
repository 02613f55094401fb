import { signalFor } from '../closing/signals.js'
import { viewOf } from '../core/facades.js'
import { refuse } from '../support/guards.js'
import type { Resolver } from '../types/api/lookup.js'
import type { Signal } from '../types/api/options.js'

/**
 * An `AbortSignal` for the build that a factory's `c` belongs to. While the build is in flight, it aborts when closing
 * begins or the start fails. Once the service is built, it aborts at that service's turn to close.
 *
 * @example
 * ```ts
 * registry.registerAsync('db', (c) => connect({ signal: signalOf(c) }))
 * ```
 */
export function signalOf(c: Resolver): Signal
export function signalOf(c: unknown): unknown {
  const subject = 'The argument of signalOf()'
  const { build } = viewOf(c, subject)
  return build ? signalFor(build) : refuse(subject, "a factory's c", c)
}
