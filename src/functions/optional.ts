import { NO_ARGS } from '../core/build.js'
import { isProbe, viewOf } from '../core/facades.js'
import { descend, knowsKey, meantBy } from '../core/lookup.js'
import type { Definition, View } from '../core/records.js'
import { get, read, resolverFor } from '../core/resolver.js'
import { isName } from '../support/guards.js'
import type { AsOptional } from '../types/api/composition.js'
import type { Checked } from '../types/state/maps.js'
import type { AnyState, NotReady, Wired } from '../types/state/state.js'

/** Whether a decorator asks for its own name, and has nothing to decorate. With arguments, that is a recursion. */
function decoratesNothing(view: View, found: Definition): boolean {
  const { build } = view
  if (build === undefined || found.lifetime === 'multiton' || build.args.length > 0) return false
  return meantBy(view, found) === build.definition
}

/** Calls `ask`, unless nothing has that name or path. */
function askIfPresent(view: View, path: unknown, ask: () => unknown): unknown {
  // `get` has the errors for a bad name and for a closed container.
  if (!isName(path)) return get(view, path, NO_ARGS)
  const [inner, name] = descend(view.catalog, path)
  const found = inner.find(name)
  if (!found || !knowsKey(view, path) || (name === path && decoratesNothing(view, found))) {
    const { keeper } = view.scope ?? view.catalog
    return keeper.isOpenTo(view.build) ? undefined : get(view, path, NO_ARGS)
  }
  return found.namespace ? optionalResolver(ask()) : ask()
}

function optionalResolver(c: unknown): object {
  const view = viewOf(c, 'The argument of optional()')
  return new Proxy(resolverFor(view), {
    get(resolver, key): unknown {
      if (isProbe(key) || key === 'knowsKey') return Reflect.get(resolver, key)
      if (key !== 'get') return askIfPresent(view, key, () => read(view, key, view.catalog.find(key)))
      return (path: unknown, ...args: unknown[]) => askIfPresent(view, path, () => get(view, path, args))
    },
  })
}

/**
 * The same resolver, on which a name that nothing has reads as `undefined`. Other errors still throw.
 *
 * @example
 * ```ts
 * registry.register('mailer', (c) => new Mailer(optional(c)))
 * ```
 */
export function optional<Current extends AnyState>(c: Checked<NotReady<Current>, Wired<Current>>): AsOptional<Current>
export function optional(c: unknown): unknown {
  return optionalResolver(c)
}
