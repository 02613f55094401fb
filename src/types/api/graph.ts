import type { Model } from './options.js'

/**
 * A container's services and the dependencies seen so far. It is plain JSON. The parameter is internal: a graph from
 * `describeGraph` has every `path`, and one that is written by hand needs none.
 */
export interface ServiceGraph<More = {}> {
  /** In registration order, each namespace followed by its members. */
  services: (More & {
    name: string
    /** What `get` takes for it, on the container that was described. */
    path?: string
    fullname: string
    /** The full name of the namespace that holds it, or `null` at the top. */
    namespace: string | null
    /** Which method registered it. */
    kind: 'factory' | 'value' | 'async' | 'namespace'
    model: Model
    /** Full names, sorted. Inherited services, built-in ones and scope values appear only here. */
    dependencies: string[]
    /** For an async service that has started: when its build began and ended, in milliseconds from the first. */
    timing?: { start: number; end: number }
  })[]
}
