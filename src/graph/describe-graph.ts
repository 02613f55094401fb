import { modelOf } from '../definitions/options.js'
import type { Point } from '../definitions/point.js'
import { stateOf } from '../definitions/state.js'
import type { Container } from '../types/api/container.js'
import type { ServiceGraph } from '../types/api/graph.js'
import type { Model } from '../types/api/options.js'

/** A decorator has the dependencies of what it decorates, since the graph shows the two as one service. */
function dependenciesOf(point: Point): string[] {
  const names = new Set<string>()
  for (let layer: Point | undefined = point; layer;) {
    const own: Set<string> = new Set(layer.moreUses)
    for (let use = layer.uses; use; use = use.next) own.add(use.fullname)
    layer = layer.replaced && own.delete(point.fullname) ? layer.replaced : undefined
    for (const name of own) names.add(name)
  }
  return [...names].sort()
}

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
  const timingOf = ({ kind, timing }: Point): Point['timing'] => (kind === 'async' ? timing : undefined)
  const origin = definitions.reduce((least, point) => Math.min(least, timingOf(point)?.start ?? least), Infinity)
  const namespaceOf = new Map(definitions.map(({ namespace, fullname }) => [namespace?.child, fullname]))
  return {
    services: definitions.map((definition) => ({
      name: definition.name,
      fullname: definition.fullname,
      namespace: namespaceOf.get(definition.home) ?? null,
      kind: definition.kind as Exclude<Point['kind'], 'given'>,
      model: modelOf(definition.settings).name as Model,
      dependencies: dependenciesOf(definition),
      ...(timingOf(definition) && {
        timing: { start: (definition.timing?.start ?? 0) - origin, end: (definition.timing?.end ?? 0) - origin },
      }),
    })),
  }
}
