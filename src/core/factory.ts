import { refuseRepeat } from './needs.js'
import type { Step } from './records.js'
import { resolverFor } from './resolver.js'

/** The end of every pipeline. */
export const callFactory: Step = (build) => {
  const { definition, args } = build
  const { factory, lifetime } = definition
  if (lifetime === 'prototype') refuseRepeat(build)
  const c = resolverFor(build)
  if (lifetime !== 'singleton') definition.hasGetters = true
  return args.length === 0 ? factory(c, definition) : factory(c, definition, ...args)
}
