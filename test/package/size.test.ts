import { describe, expect, it } from 'vitest'
import { bundle, MINIMAL } from '../../bench/size.js'
import { textOf } from '../support/manual.js'

describe('a minimal bundle', () => {
  it('has the size that the manual states', () => {
    expect(textOf('docs/performance.md')).toContain(`**${(bundle(MINIMAL).gzipped / 1000).toFixed(1)} kB**`)
  })

  it('has the graph functions only when they are used', () => {
    const drawing = bundle(`export { describeGraph, toMermaid } from 'typed-needle'`)
    for (const trace of ['flowchart', 'describeGraph()']) {
      expect([drawing.text.includes(trace), bundle(MINIMAL).text.includes(trace)]).toEqual([true, false])
    }
  })
})
