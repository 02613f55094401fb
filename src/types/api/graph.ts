import type { Model } from './options.js'

/** A container's services and the dependencies seen so far. It is plain JSON. */
export interface ServiceGraph {
  /** In registration order, each namespace followed by its members. */
  services: {
    name: string
    /** What `get` takes for it, on the container that was described. Only a graph that is written by hand may lack it. */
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
  }[]
}
