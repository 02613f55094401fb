// What is measured. A case gives its `source` in the dialect of each of its `libraries`. Its ratio is our time over
// that of our own case `against`, or else over the fastest peer's, on the case `peersOf` or on itself.
import { byClass, dialects, inBuilderChain, inModules, inStatements, inTables } from './applications.js'
import { CURSOR } from './editors.js'

export const OURS = 'typed-needle'
/** Another build of this package. It may be older than tables, so it takes no part in their cases. */
export const BASELINE = 'baseline'
export const PEERS = Object.keys(dialects).filter((library) => library !== OURS)

const BUILDS = [OURS, BASELINE]
const tables = (count, declared) => ({ libraries: [OURS], source: () => inTables(count, { declared }) })

export const checkCases = {
  register: {
    title: '1,000 by `register`, 50 a statement',
    libraries: [...BUILDS, ...PEERS],
    // These took over a minute, so they run only with --slow.
    slow: { 5.9: ['rsdi', 'InferDI', 'typed-inject'], 7: ['typed-inject'] },
    source: (dialect) => inStatements(dialect, 1000),
  },
  modules: {
    title: '1,000 in modules of 50',
    libraries: [...BUILDS, 'rsdi'],
    source: (dialect) => inModules(dialect, 1000),
  },
  large: {
    title: '5,000 in modules of 50',
    against: 'modules',
    libraries: BUILDS,
    source: (dialect) => inModules(dialect, 5000),
  },
  chain: {
    title: '300 in one `register` chain',
    libraries: BUILDS,
    source: (dialect) => inStatements(dialect, 300, 300),
  },
  construct: {
    title: '300 in one `register` chain, with `construct`',
    against: 'chain',
    libraries: [OURS],
    source: () => inStatements(byClass, 300, 300),
  },
  names: {
    title: '300 in one `b.name` chain, names',
    against: 'chain',
    libraries: BUILDS,
    source: (dialect) => inBuilderChain(300, 'names', dialect),
  },
  interface: {
    title: '300 in one `b.name` chain, interface',
    against: 'chain',
    libraries: BUILDS,
    source: (dialect) => inBuilderChain(300, 'interface', dialect),
  },
  tables: { title: '1,000 in tables of 50, interface', peersOf: 'register', ...tables(1000, true) },
  largeTables: { title: '5,000 in tables of 50, interface', against: 'tables', ...tables(5000, true) },
  inferredTables: { title: '1,000 in tables of 50, inferred', peersOf: 'register', ...tables(1000, false) },
  largeInferredTables: { title: '5,000 in tables of 50, inferred', against: 'inferredTables', ...tables(5000, false) },
}

const afterChain = (count) => ({
  libraries: [...BUILDS, 'rsdi'],
  expected: `s${count - 1}`,
  source: (dialect) =>
    `${inStatements(dialect, count)}\napp${dialect.add({ name: 'next', needs: [] }).replace(/new .*/, `c.${CURSOR})`)}`,
})

const inLastEntry = (table) => ({
  libraries: [OURS],
  peersOf: 'completion',
  source: () => inTables(200, { ...table, lastFactory: `(c) => c.${CURSOR}` }),
})

/** The completions must include `expected`. */
export const completionCases = {
  completion: { title: 'After 200 by `register`', ...afterChain(200) },
  completion50: { title: 'After 50 by `register`', ...afterChain(50) },
  completionTable: {
    title: 'In a table of 200, interface',
    expected: 's198',
    ...inLastEntry({ declared: true, size: 200 }),
  },
  completionInferred: {
    title: 'In the last of four tables of 50, inferred',
    expected: 's149',
    ...inLastEntry({ declared: false }),
  },
}
