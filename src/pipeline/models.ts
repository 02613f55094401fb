import type { Build, Step } from './build.js'
import { multiton, scoped, singleton } from './elements/caches.js'
import { deferred } from './elements/deferred.js'
import { initialize } from './elements/initialize.js'
import { callFactory } from './factory.js'
import type { Point } from './service-point.js'

/** An element at work in one pipeline. */
export interface Stage {
  call(build: Build, next: Step): unknown
  reset?(point: Point): void
}

export interface Element {
  readonly name: string
  readonly priority: number
  create(point: Point): Stage
}

/** The built-in elements keep their state on the point and its keeper, so every pipeline can share them. */
export type SharedElement = Element & Stage

export interface Model {
  readonly name: string
  readonly lifetime: string
  readonly elements: readonly SharedElement[]
  readonly run: Step
}

export function sharedElement(name: string, priority: number, stage: Stage): SharedElement {
  return { name, priority, create: () => stage, ...stage }
}

const cache = (name: string, call: Stage['call']): SharedElement =>
  sharedElement(name, 100, { call, reset: (point) => point.forgetInstances() })

export const CACHES = [cache('singleton', singleton), cache('multiton', multiton), cache('scoped', scoped)]

export const BUILT_IN_ELEMENTS = [
  ...CACHES,
  sharedElement('deferred', 50, { call: deferred }),
  sharedElement('initialize', -100, { call: initialize }),
]

/** Chains stages, outermost first, around the factory. */
export const compose = (stages: readonly Stage[]): Step =>
  stages.reduceRight<Step>((next, stage) => (build) => stage.call(build, next), callFactory)

/** A model is the elements that its name lists. `prototype` lists none. */
export const MODELS = new Map<unknown, Model>()
for (const lifetime of ['singleton', 'multiton', 'scoped', 'prototype']) {
  for (const suffix of ['', '_deferred', '_initialize', '_deferred_initialize']) {
    const name = lifetime + suffix
    const elements = BUILT_IN_ELEMENTS.filter((element) => name.includes(element.name))
    MODELS.set(name, { name, lifetime, elements, run: compose(elements) })
  }
}
