import type { Definition } from '../container/definition.js'
import { allDefinitions } from '../container/namespace.js'
import { viewOf } from '../container/view.js'
import type { Container } from '../types/container.js'
import type { ServiceGraph } from '../types/graph.js'
import type { Model } from '../types/options.js'

/** A decorator has the dependencies of what it decorates, since the graph shows the two as one service. */
function dependenciesOf(definition: Definition): string[] {
  const { replaced, fullname } = definition
  return definition.uses().flatMap((name) => (name === fullname && replaced ? dependenciesOf(replaced) : [name]))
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
  const { catalog } = viewOf(container, 'The argument of describeGraph()')
  const definitions = allDefinitions(catalog)
  const namespaceOf = new Map(definitions.map(({ namespace, fullname }) => [namespace?.child, fullname]))
  return {
    services: definitions.map((definition) => ({
      name: definition.name,
      fullname: definition.fullname,
      namespace: namespaceOf.get(definition.home) ?? null,
      kind: definition.kind,
      model: definition.model.name as Model,
      dependencies: [...new Set(dependenciesOf(definition))].sort(),
    })),
  }
}
