import { interceptionOf } from '../definitions/intercept.js'
import { Namespace } from './namespace.js'
import { NO_SETTINGS } from '../definitions/options.js'
import { Pipeline } from '../definitions/pipeline.js'
import { Point } from '../definitions/point.js'
import type { ContainerState } from '../definitions/state.js'

type CreateState = (parent: ContainerState | undefined, name: string) => ContainerState

/** Copies a container with its ancestors, so that nothing done to the fork can reach an original. */
export function fork(original: ContainerState, createState: CreateState): ContainerState {
  const copies = new Map<ContainerState, ContainerState>()

  const copyPoint = (source: Point, home: ContainerState): Point => {
    const { name, kind, factory, namespace, position, startPlace, isBuiltIn, adapt, madePipeline } = source
    // A value that was handed in is shared, and stays the original's to close.
    const { settings, given } = kind === 'value' ? { settings: NO_SETTINGS, given: NO_SETTINGS } : source
    const copy = new Point(home, name, kind, factory, settings, given)
    Object.assign(copy, { position, startPlace, isBuiltIn, adapt })
    copy.madePipeline = madePipeline && new Pipeline(copy, madePipeline).apply()
    if (source.interception) {
      interceptionOf(copy).attachments = source.interception.living().map(({ interceptor, context }) => {
        const { handler, provider, options, refused } = interceptor
        return { interceptor: { handler, provider, options, refused }, context: copyOf(context as ContainerState) }
      })
    }
    if (namespace) {
      copy.namespace = new Namespace(copy, namespace.defaults, namespace.createContainer)
      copy.namespace.blocks = [...namespace.blocks]
      copy.namespace.child = namespace.child && copyOf(namespace.child)
      if (copy.namespace.child) copy.namespace.closeWithParent(copy.namespace.child)
    }
    return copy
  }

  const copyOf = (source: ContainerState): ContainerState => {
    const parent = source.parent && copyOf(source.parent)
    // Copying the parent copies its namespaces, and so perhaps this container.
    const known = copies.get(source)
    if (known) return known
    const copy = createState(parent, source.name)
    copies.set(source, copy)
    // Positions are copied, so new ones have to come after them.
    copy.family.clock = Math.max(copy.family.clock, source.family.clock)
    copy.defaults = source.defaults
    copy.modules = [...source.modules]
    for (const point of source.all()) {
      let last = copyPoint(point, copy)
      copy.set(point.name, last)
      for (let older = point.replaced; older; older = older.replaced) {
        last.replaced = copyPoint(older, copy)
        last = last.replaced
      }
    }
    return copy
  }

  const forked = copyOf(original)
  // Nobody else has the other copies, so they close with the fork.
  for (const copy of copies.values()) if (copy !== forked) forked.keeper.addPart(copy.keeper)
  return forked
}
