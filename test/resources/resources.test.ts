import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { BODY, KINDS, LAST } from './kinds.js'
import { runNode, temporaryFile } from './run-node.js'

const SENT = [...BODY, LAST].join('')

/** The ways of program.js, and how each one ends. */
const WAYS = Object.entries({
  'by default': /^closed$/,
  'by stop': /^closed$/,
  'in a scope': /^closed$/,
  'after a failed start': /^Could not create "broken": down$/,
  'within a deadline': /^closed$/,
  // A resource that takes time to close is named too.
  'after a missed deadline': /^Could not dispose "hung"(, "resource")?\./,
})

const variants = Object.entries(KINDS).flatMap(([kind, traits]) => [
  { title: kind, kind, flags: [] },
  ...('takesSignal' in traits ? [{ title: `${kind} that was given its signal`, kind, flags: ['signal'] }] : []),
])

describe.each(variants)('a real $title', ({ kind, flags }) => {
  it.concurrent.for(WAYS)('closes %s, loses no byte, and lets the process end', async ([way, outcome], context) => {
    const target = temporaryFile(context)
    const { stdout, ...end } = await runNode('test/resources/program.js', kind, way, target, ...flags)
    expect(end).toEqual({ exit: 0, stderr: '' })
    expect(JSON.parse(stdout)).toEqual({ outcome: expect.stringMatching(outcome), isClosed: true })
    const received = readFileSync(target, 'utf8')
    // A diff of a megabyte would help nobody.
    expect({ bytes: received.length, isSame: received === SENT }).toEqual({ bytes: SENT.length, isSame: true })
  })
})
