// Usage: npm run bench -- [--processes 5] [--rows request,tree] [--libraries typed-needle,InferDI]
import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { chosen, figure, median, printEnvironment, printTable, rotated, withSpread } from '../report.js'
import { declareClass, libraries } from './libraries.js'
import { growthRows, startRows } from './lifecycle-rows.js'
import { memoryRows, ownRows } from './own-rows.js'
import { rows, warmUp } from './rows.js'

const OURS = 'typed-needle'
const { values: options } = parseArgs({
  options: { processes: { type: 'string', default: '5' }, rows: { type: 'string' }, libraries: { type: 'string' } },
})
const allRows = { ...rows, ...ownRows, ...growthRows, ...startRows, ...memoryRows }
const rowNames = chosen(Object.keys(allRows), options.rows)
const names = chosen(Object.keys(libraries), options.libraries)
const peers = names.filter((name) => name !== OURS && name !== 'by hand')
const path = (relative) => fileURLToPath(new URL(relative, import.meta.url))

function generate(libraryName, rowName) {
  const library = libraries[libraryName]
  const row = allRows[rowName]
  const services = [...warmUp.services, ...row.services]
  const file = path(`../.build/${libraryName.replace(' ', '-')}-${rowName}.js`)
  mkdirSync(path('../.build'), { recursive: true })
  writeFileSync(
    file,
    [
      'const connection = { answer: undefined }',
      ...services.map((service) => declareClass(service, library)),
      library.head(services),
      `export function warmUp() {\n${warmUp.body(library)}\n}`,
      `export function row() {\n${row.body(library)}\n}`,
    ].join('\n'),
  )
  return file
}

/** Runs one row in several processes. Gives each library's time in every round, so equal indexes are of one round. */
function measure(rowName, libraryNames) {
  const { copies, unit = 1, peersOf = rowName } = allRows[rowName]
  const files = new Map(
    libraryNames.map((library) => [library, generate(library, library === OURS ? rowName : peersOf)]),
  )
  const times = new Map(libraryNames.map((library) => [library, []]))
  for (let count = 0; count < Number(options.processes); count++) {
    // The order of loading changes what V8 makes of the shortest rows, so it differs between processes.
    const order = rotated(libraryNames, count)
    const args = [
      '--expose-gc',
      path('worker.js'),
      ...(copies ? ['--copies', copies] : []),
      ...order.map((library) => files.get(library)),
    ]
    const rounds = JSON.parse(execFileSync(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] }))
    for (const round of rounds) order.forEach((library, index) => times.get(library).push(round[index] / unit))
  }
  return times
}

function oursOverFastestPeer(times) {
  const [fastest] = peers.map((peer) => times.get(peer)).toSorted((left, right) => median(left) - median(right))
  return fastest && times.has(OURS) ? withSpread(times.get(OURS).map((time, round) => time / fastest[round])) : ''
}

const ourTimes = new Map()

function report(table, libraryNames, unit, columns = {}) {
  const lines = rowNames
    .filter((name) => name in table)
    .map((name) => {
      const times = measure(name, libraryNames)
      ourTimes.set(name, median(times.get(OURS) ?? []))
      return [
        table[name].title,
        ...[...times.values()].map(withSpread),
        ...Object.values(columns).map((column) => column(times, table[name])),
      ]
    })
  if (lines.length > 0) printTable([unit, ...libraryNames, ...Object.keys(columns)], lines)
}

const oursOver = (times, other) => (other ? figure(median(times.get(OURS)) / other) : '')

report(rows, names, 'Nanoseconds', { 'Ours over fastest peer': oursOverFastestPeer })
if (names.includes(OURS)) {
  report(ownRows, [OURS], 'Nanoseconds')
  report(growthRows, [OURS], 'Nanoseconds for each service', {
    'Over 1,000': (times, { against }) => oursOver(times, ourTimes.get(against)),
  })
  report(startRows, [OURS], 'Milliseconds to start', {
    'Over the longest path': (times, { floor }) => oursOver(times, floor),
  })
  report(memoryRows, [OURS], 'Bytes')
}
printEnvironment()
