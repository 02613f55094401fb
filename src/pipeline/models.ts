import type { Step } from './build.js'
import { cache, multitonSlot, scopedSlot, singletonSlot } from './elements/caches.js'
import { deferred } from './elements/deferred.js'
import { initialize } from './elements/initialize.js'
import { callFactory } from './factory.js'
import type { Point } from './service-point.js'

/** An element at work in one pipeline. */
export interface Stage {
  around(next: Step): Step
  reset?(point: Point): void
}

export interface Element {
  readonly name: string
  readonly priority: number
  create(point: Point): Stage
}

/** The built-in elements keep their state on the point and in scopes, so every pipeline can share them. */
export type SharedElement = Element & Stage

/** What a list of elements comes to. */
export interface Route {
  readonly names: readonly string[]
  readonly run: Step
  /** The lifetime, when the route is only a cache or empty: then a request takes a shorter way. Else `''`. */
  readonly plain: string
  readonly isMultiton: boolean
}

export interface Model {
  readonly name: string
  readonly lifetime: string
  readonly elements: readonly SharedElement[]
  readonly route: Route
}

export function sharedElement(name: string, priority: number, stage: Stage): SharedElement {
  return { name, priority, create: () => stage, ...stage }
}

export const CACHES = Object.entries({ singleton: singletonSlot, multiton: multitonSlot, scoped: scopedSlot }).map(
  ([name, slotFor]) =>
    sharedElement(name, 100, { around: (next) => cache(slotFor, next), reset: (point) => point.forgetInstances() }),
)

export const BUILT_IN_ELEMENTS = [
  ...CACHES,
  sharedElement('deferred', 50, { around: (next) => (build) => deferred(build, next) }),
  sharedElement('initialize', -100, { around: (next) => (build) => initialize(build, next(build)) }),
]

/** Chains stages, outermost first, around the factory. */
export function routeThrough(names: string[], stages: readonly Stage[]): Route {
  const run = stages.reduceRight<Step>((next, stage) => stage.around(next), callFactory)
  const [first = 'prototype', second] = names
  const plain = (!second && ['singleton', 'scoped', 'prototype'].find((lifetime) => lifetime === first)) || ''
  return { names, run, plain, isMultiton: names.includes('multiton') }
}

/** A model is the elements that its name lists. `prototype` lists none. */
export const MODELS = new Map<unknown, Model>()
for (const lifetime of ['singleton', 'multiton', 'scoped', 'prototype']) {
  for (const suffix of ['', '_deferred', '_initialize', '_deferred_initialize']) {
    const name = lifetime + suffix
    const elements = BUILT_IN_ELEMENTS.filter((element) => name.includes(element.name))
    const names = elements.map((element) => element.name)
    MODELS.set(name, { name, lifetime, elements, route: routeThrough(names, elements) })
  }
}
