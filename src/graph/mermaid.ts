import { isList, isObject, refuse } from '../support/guards.js'
import type { ServiceGraph } from '../types/api/graph.js'

export const codeOf = (symbol: string): string => `#${symbol.codePointAt(0)};`

/**
 * Everything but letters, digits and plain separators becomes a character code, so no name can be syntax or markup.
 * So does the space after `direction`, which Mermaid takes for a statement even inside quotes.
 */
export const escape = (text: string): string => text.replace(/[^\p{L}\p{N} .-]|(?<=direction) /giu, codeOf)

export function servicesIn(graph: ServiceGraph, caller: string): ServiceGraph['services'] {
  if (!isObject(graph) || !isList(graph.services)) refuse(`The argument of ${caller}`, 'a graph', graph)
  return graph.services
}
