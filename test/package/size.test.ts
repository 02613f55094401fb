import { describe, expect, it } from 'vitest'
import { bundle, MINIMAL } from '../../bench/size.js'
import { textOf } from '../support/manual.js'

describe('a minimal bundle', () => {
  it('has the size that the manual states', () => {
    expect(textOf('docs/performance.md')).toContain(`**${(bundle(MINIMAL).gzipped / 1000).toFixed(1)} kB**`)
  })

  it('stays under 23 kB', () => {
    expect(bundle(MINIMAL).gzipped).toBeLessThan(23_000)
  })

  it.each([
    ['describeGraph', 'describeGraph()'],
    ['toMermaid', 'flowchart'],
    ['construct', 'construct()'],
    ['checkWiring', 'checkWiring()'],
    ['containerOf', 'containerOf()'],
    ['membersOf', 'membersOf()'],
    ['signalOf', 'AbortController'],
  ])('has %s only when it is used', (name, trace) => {
    const using = bundle(`export { ${name} } from 'typed-needle'`)
    expect([using.text.includes(trace), bundle(MINIMAL).text.includes(trace)]).toEqual([true, false])
  })
})
