import { refuseRepeat } from './needs.js'
import type { Step } from './records.js'
import { resolverFor } from './resolver.js'

/** The end of every pipeline. */
export const callFactory: Step = (build) => {
  const { definition, args } = build
  const { factory, lifetime } = definition
  if (lifetime === 'prototype') refuseRepeat(build)
  if (definition.runs < 2 && lifetime !== 'singleton') definition.runs++
  const c = resolverFor(build)
  return args.length === 0 ? factory(c, definition) : factory(c, definition, ...args)
}
