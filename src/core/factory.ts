import { refuseRepeat } from './needs.js'
import type { Step } from './records.js'
import { resolverFor } from './resolver.js'

/** What to call in place of a factory of our own, which needs no `c`. */
export const shortcuts = new WeakMap<object, Step>()

/** The end of every pipeline. */
export const callFactory: Step = (build) => {
  const { definition, args } = build
  const { factory, shortcut, lifetime } = definition
  if (lifetime === 'prototype') refuseRepeat(build)
  if (shortcut !== undefined) return shortcut(build)
  const c = resolverFor(build)
  if (lifetime !== 'singleton') definition.hasGetters = true
  return args.length === 0 ? factory(c, definition) : factory(c, definition, ...args)
}
