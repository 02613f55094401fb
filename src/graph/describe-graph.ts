import { modelOf } from '../definitions/options.js'
import type { Point } from '../definitions/point.js'
import { stateOf } from '../definitions/state.js'
import type { Container } from '../types/api/container.js'
import type { ServiceGraph } from '../types/api/graph.js'
import type { Model } from '../types/api/options.js'

/** A decorator has the dependencies of what it decorates, since the graph shows the two as one service. */
function dependenciesOf(point: Point): Set<string> {
  const names = new Set(point.moreUses)
  for (let use = point.uses; use; use = use.next) names.add(use.fullname)
  if (!point.replaced || !names.has(point.fullname)) return names
  names.delete(point.fullname)
  return new Set([...names, ...dependenciesOf(point.replaced)])
}

const timingOf = ({ kind, timing }: Point): Point['timing'] => (kind === 'async' ? timing : undefined)

/**
 * Lists the services of a container and its namespaces, with the dependencies that their factories have asked for
 * so far. It runs the blocks of singleton namespaces and builds no other service.
 *
 * @example
 * ```ts
 * await app.start({ eager: true })
 * console.log(toMermaid(describeGraph(app)))
 * ```
 */
export function describeGraph(container: Container): ServiceGraph {
  const definitions = stateOf(container, 'The argument of describeGraph()').everyDefinition()
  const origin = definitions.reduce((least, point) => Math.min(least, timingOf(point)?.start ?? least), Infinity)
  const namespaces = new Map(definitions.map((point) => [point.namespace?.child, point]))
  const pathOf = ({ home, name }: Point): string => {
    const namespace = namespaces.get(home)
    return namespace ? `${pathOf(namespace)}.${name}` : name
  }
  const services = definitions.map((point) => {
    const timing = timingOf(point)
    return {
      name: point.name,
      path: pathOf(point),
      fullname: point.fullname,
      namespace: namespaces.get(point.home)?.fullname ?? null,
      kind: point.kind as Exclude<Point['kind'], 'given'>,
      model: modelOf(point.settings).name as Model,
      dependencies: [...dependenciesOf(point)].sort(),
      ...(timing && { timing: { start: timing.start - origin, end: timing.end - origin } }),
    }
  })
  return { services }
}
