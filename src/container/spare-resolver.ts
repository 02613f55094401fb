import type { Bag } from '../guards.js'
import type { Build } from '../pipeline/build.js'
import { generation } from '../pipeline/generation.js'
import { runSpare } from '../pipeline/plain-route.js'
import { stack } from '../pipeline/stack.js'
import type { Catalog } from './catalog.js'
import type { Definition } from './definition.js'
import { linkFor } from './links.js'
import { isResolverMember } from './resolver.js'

/**
 * The `c` of a prototype's spare build. It acts as the usual one, and gets a getter for each name that is read,
 * bound straight to the definition, so that V8 can inline a whole tree of prototypes.
 */
export function spareResolver(catalog: Catalog, build: Build): object {
  const usual = catalog.resolverFor(build) as Bag

  const directTarget = (name: string): Definition | undefined => {
    const { target, direct } = linkFor(build.point as Definition, name)
    return direct ? target : undefined
  }

  const bind = (name: string): void => {
    // V8 folds a constant into the code that it inlines, so a new target gets a new getter.
    const target = directTarget(name)
    if (!target) return
    const { factory } = target
    let seen = generation
    const recheck = (): unknown => {
      if (directTarget(name) === target) seen = generation
      else Reflect.deleteProperty(getters, name)
      return usual[name]
    }
    const get = (): unknown => {
      if (seen !== generation || stack.top !== build) return recheck()
      const { spare, ready } = target
      if (spare !== undefined && spare.open === 0) return runSpare(spare, factory)
      return ready === undefined ? target.serve(catalog, undefined, build) : ready.value
    }
    Object.defineProperty(getters, name, { get, configurable: true })
  }

  const getters = Object.create(
    new Proxy(usual, {
      get(_, key): unknown {
        if (!isResolverMember(key)) bind(key)
        return usual[key]
      },
    }),
  ) as object
  return Object.create(getters) as object
}
