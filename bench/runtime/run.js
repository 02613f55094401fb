// Usage: npm run bench -- [--rounds 9] [--rows tree,scope] [--libraries typed-needle,InferDI]
import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { figure, median, printEnvironment, printTable, rotated, withSpread } from '../report.js'
import { declareClass, libraries } from './libraries.js'
import { memoryRows, ownRows } from './own-rows.js'
import { rows, warmUp } from './rows.js'

const OURS = 'typed-needle'
const { values: options } = parseArgs({
  options: { rounds: { type: 'string', default: '9' }, rows: { type: 'string' }, libraries: { type: 'string' } },
})
const chosen = (all, list) => Object.keys(all).filter((name) => !list || list.split(',').includes(name))
const path = (relative) => fileURLToPath(new URL(relative, import.meta.url))

function generate(libraryName, rowName, row) {
  const library = libraries[libraryName]
  const services = [...warmUp.services, ...row.services]
  const file = path(`../.build/${libraryName.replace(' ', '-')}-${rowName}.js`)
  mkdirSync(path('../.build'), { recursive: true })
  writeFileSync(
    file,
    [
      ...services.map(declareClass),
      library.head(services),
      `export function warmUp() {\n${warmUp.body(library)}\n}`,
      `export function row() {\n${row.body(library)}\n}`,
    ].join('\n'),
  )
  return file
}

/** For each row, the samples of each library. */
function measure(table, libraryNames) {
  const results = chosen(table, options.rows).map((rowName) => ({
    row: table[rowName],
    files: new Map(libraryNames.map((name) => [name, generate(name, rowName, table[rowName])])),
    samples: new Map(libraryNames.map((name) => [name, []])),
  }))
  for (let round = 0; round < Number(options.rounds); round++) {
    for (const { row, files, samples } of results) {
      for (const name of rotated(libraryNames, round)) {
        const args = ['--expose-gc', path('worker.js'), files.get(name), ...(row.copies ? [row.copies] : [])]
        samples.get(name).push(Number(execFileSync(process.execPath, args)) / (row.unit ?? 1))
      }
    }
  }
  return results
}

const names = chosen(libraries, options.libraries)
const peers = names.filter((name) => name !== OURS && name !== 'by hand')
printTable(
  ['Nanoseconds', ...names, 'Ours over fastest peer', 'Target'],
  measure(rows, names).map(({ row, samples }) => {
    const fastest = Math.min(...peers.map((name) => median(samples.get(name))))
    const ratio = samples.has(OURS) && peers.length > 0 ? figure(median(samples.get(OURS)) / fastest) : ''
    return [row.title, ...names.map((name) => withSpread(samples.get(name))), ratio, row.target]
  }),
)
for (const [unit, table] of Object.entries({ Nanoseconds: ownRows, Bytes: memoryRows })) {
  const lines = measure(table, [OURS]).map(({ row, samples }) => [row.title, withSpread(samples.get(OURS))])
  if (lines.length > 0) printTable([unit, OURS], lines)
}
printEnvironment()
