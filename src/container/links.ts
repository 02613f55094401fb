import { generation } from '../pipeline/generation.js'
import type { Definition } from './definition.js'
import { addGetter } from './service-properties.js'

const MOST_LINKS = 16

/**
 * A name that a factory has asked its own container for, and what it meant then. Scanning a few of these is faster
 * than any lookup by name, and they are the graph's edges too.
 */
export interface Link {
  readonly name: string
  target: Definition | undefined
  /** Whether a request may go straight to `target.serve`. */
  direct: boolean
  generation: number
  readonly older: Link | undefined
}

/** What `name` means to the factory of `asking`. */
export function linkFor(asking: Definition, name: string): Link {
  let link = asking.links
  let count = 0
  for (; link !== undefined && link.name !== name; link = link.older) count++
  if (link === undefined) return newLink(asking, name, count)
  if (link.generation !== generation) {
    // It is asked a second time, so this factory is likely to run often.
    addGetter(name)
    aim(link, asking).generation = generation
  }
  return link
}

function aim(link: Link, { home, name, replaced }: Definition): Link {
  // A factory that asks for its own name means the definition that it replaced or shadows.
  const target = (link.name === name ? (replaced ?? home.parent?.lookup(name)) : undefined) ?? home.lookup(link.name)
  link.target = target
  link.direct = target !== undefined && home.isPlain && target.isPlainProperty
  return link
}

function newLink(asking: Definition, name: string, count: number): Link {
  const link = aim({ name, target: undefined, direct: false, generation: -1, older: asking.links }, asking)
  if (link.target === undefined && !asking.home.scopeValueNames.has(name)) return link
  if (count < MOST_LINKS) asking.links = link
  else if (!link.target?.namespace) asking.noteUse(link.target?.fullname ?? name)
  return link
}
