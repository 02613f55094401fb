// Usage: node bench/features/run.js, after npm run build and npm ci --prefix bench.
// Prints the README's feature table from the installed packages, and fails if the README says otherwise.
// With --names it prints each library's API instead, which is the evidence that a feature is absent.
import { readFileSync } from 'node:fs'
import { printTable } from '../report.js'
import * as types from './compile-time.js'
import { bundleSize, dependencies, LIBRARIES, manifestOf, namesOf, offers } from './packages.js'
import * as running from './run-time.js'

/** For each feature and library, a probe that gives `true`, `false` or the words of the cell. */
const FEATURES = {
  'An unknown name does not compile': types.unknownName,
  'A missing dependency does not compile': types.missingDependency,
  'A fake of the wrong type does not compile': types.mistypedFake,
  'A singleton that captures a scoped service': running.capturedScope,
  'An async dependency arrives awaited': running.awaitedDependency,
  'A service closes before its dependencies': running.orderedDisposal,
  'The rest close after a disposer fails': running.failingDisposer,
  'Each disposer has a time limit': running.disposalTimeout,
  'The whole disposal has a deadline': running.disposalDeadline,
  'Groups, or multi-injection': { ...offers(/group|multi|All$|members/i), ...running.groups },
  'Method interceptors': { ...offers(/intercept|middleware|aspect/i), ...running.interceptors },
  'Registration in any order': types.anyOrder,
  'Classes without a factory': running.classInjection,
  Decorators: offers(/^(injectable|decorate)$/),
  'Symbols as names': types.symbolNames,
  'Modules found by a file pattern': offers(/^(load|list)Modules$|glob/i),
  'Direct dependencies': dependencies,
  'A minimal bundle, minified and gzipped': bundleSize,
}

async function compare() {
  const rows = []
  for (const [feature, probes] of Object.entries(FEATURES)) {
    const cells = []
    for (const library of LIBRARIES) cells.push(await probes[library](library))
    rows.push([feature, ...cells.map((cell) => (typeof cell === 'string' ? cell : cell ? 'yes' : 'no'))])
  }
  printTable(['Feature', ...LIBRARIES], rows)
  console.log(`\n${LIBRARIES.map((library) => `${library} ${manifestOf(library).version}`).join(', ')}.`)

  const readme = readFileSync(new URL('../../README.md', import.meta.url), 'utf8').replace(/ +/g, ' ')
  for (const cells of rows.filter((row) => !readme.includes(`| ${row.join(' | ')} |`))) {
    console.error(`The README differs on: ${cells[0]}`)
    process.exitCode = 1
  }
}

if (process.argv.includes('--names')) {
  for (const library of LIBRARIES) console.log(`${library}: ${(await namesOf(library)).join(', ')}\n`)
} else await compare()
