import { callFactoryAndOwn, ownAndKeep } from '../closing/ownership.js'
import { keep } from '../core/caches.js'
import { callFactory } from '../core/factory.js'
import type { Lifetime, Route, Step } from '../core/records.js'
import { throughCache } from '../core/resolve.js'
import { deferred } from '../interception/deferred.js'
import type { Interception } from '../interception/interception.js'
import { initialize } from './initialize.js'
import type { Point } from './point.js'

/** An element at work in one pipeline. A cache has no `around`: the core is the cache, and the pipeline is cut there. */
export interface Stage {
  readonly around?: (next: Step) => Step
  reset?(point: Point): void
}

export interface Element {
  readonly name: string
  readonly priority: number
  create(point: Point): Stage
}

export interface Model {
  readonly name: string
  readonly elements: readonly Element[]
  readonly route: Route
}

/** The built-in elements keep their state on the point and in scopes, so every pipeline can share one stage. */
const shared = (name: string, priority: number, stage: Stage): Element & Stage => ({
  name,
  priority,
  create: () => stage,
  ...stage,
})

const CACHES: readonly string[] = ['singleton', 'multiton', 'scoped']

export const isCache = ({ name }: Element): boolean => CACHES.includes(name)

function emptyCache(point: Point): void {
  point.slot = { instance: undefined }
  point.ready = undefined
}

export const BUILT_IN_ELEMENTS = [
  ...CACHES.map((name) => shared(name, 100, { reset: emptyCache })),
  shared('deferred', 50, { around: (next) => (build) => deferred(build, next) }),
  shared('initialize', -100, { around: (next) => (build) => initialize(build, next(build)) }),
]

export const INTERCEPTOR = shared('interceptor', 0, {
  around: (next) => (build) => ((build.definition as Point).interception as Interception).wrap(next(build), build),
})

const chain = (stages: Stage[], last: Step): Step =>
  stages.reduceRight((next, { around }) => around?.(next) ?? next, last)

/** Chains stages, outermost first, around the cache and the factory. */
export function routeThrough(names: string[], stages: Stage[], adapt?: Stage['around']): Route {
  const cache = names.findIndex((name) => CACHES.includes(name))
  const outside = cache < 0 ? [] : stages.slice(0, cache)
  if (adapt) outside.unshift({ around: adapt })
  const inside = stages.slice(cache + 1)
  return {
    outer: outside.length > 0 ? chain(outside, throughCache) : undefined,
    lifetime: (names[cache] ?? 'prototype') as Lifetime,
    inner: inside.length > 0 ? chain(inside, callFactoryAndOwn) : callFactory,
    finish: inside.length > 0 ? keep : ownAndKeep,
    isDeferred: names.includes('deferred'),
  }
}

/** A model is the elements that its name lists. `prototype` lists none. */
export const MODELS = new Map<unknown, Model>()
for (const lifetime of [...CACHES, 'prototype']) {
  for (const suffix of ['', '_deferred', '_initialize', '_deferred_initialize']) {
    const name = lifetime + suffix
    const elements = BUILT_IN_ELEMENTS.filter((element) => name.includes(element.name))
    const names = elements.map((element) => element.name)
    MODELS.set(name, { name, elements, route: routeThrough(names, elements) })
  }
}
