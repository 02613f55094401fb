import { describe, expect, it } from 'vitest'
import { byClass, dialects, inBuilderChain, inModules, inStatements, inTables } from '../../bench/types/applications.js'
import { check, writeProject } from '../../bench/types/compilers.js'
import { MAIN_COMPILERS } from '../support/projects.js'

const ours = dialects['typed-needle']
const misspelt = `${inStatements(ours, 200)}
  // @ts-expect-error
  app.get('nope')
  // @ts-expect-error
  app.register('more', (c) => c.nope)`

// Instantiation counts are repeatable, unlike times. Each budget is up to about a tenth above the count.
const cases: [string, string, number][] = [
  ['register', inStatements(ours, 200), 170_000],
  ['misspelt', misspelt, 172_000],
  ['modules', inModules(ours, 200)!, 215_000],
  ['more-modules', inModules(ours, 600)!, 640_000],
  ['names', inBuilderChain(100, 'names'), 89_000],
  ['interface', inBuilderChain(100, 'interface'), 104_000],
  ['tables', inTables(200, { declared: true }), 53_800],
  ['inferred-tables', inTables(200, { declared: false }), 94_000],
  ['construct', inStatements(byClass, 200), 252_000],
  ['construct-tables', inTables(200, { declared: true, isByClass: true }), 130_000],
]

describe.each(MAIN_COMPILERS)('the cost on TypeScript %s', (version) => {
  it.each(cases)('stays within the budget for %s', (name, source, budget) => {
    const { problem, instantiations } = check(version, writeProject(`budget-${name}`, source), 100)
    expect(problem).toBeUndefined()
    expect(instantiations).toBeLessThan(budget)
  })
})
