// Usage: npm run bench:types -- [options]
//   --cases register,completion     the names are in cases.js
//   --libraries typed-needle,rsdi
//   --versions 5.9,7
//   --rounds 3                      checks of each case
//   --edits 21                      completions of each case
//   --cap 60                        seconds that a check may take
//   --slow                          also run the peers that are known to meet the cap
//   --baseline <dist folder>        also run another build of this package
import { cpSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { chosen, figure, printEnvironment, printTable, withSpread } from '../report.js'
import { dialects } from './applications.js'
import { BASELINE, checkCases, completionCases, OURS, PEERS } from './cases.js'
import { writeProject } from './compilers.js'
import { fastestPeer, measureChecks, measureCompletions, timeOf } from './measure.js'

const { values: options } = parseArgs({
  options: {
    cases: { type: 'string' },
    libraries: { type: 'string' },
    versions: { type: 'string' },
    rounds: { type: 'string', default: '3' },
    edits: { type: 'string', default: '21' },
    cap: { type: 'string', default: '60' },
    slow: { type: 'boolean' },
    baseline: { type: 'string' },
  },
})
const cases = { ...checkCases, ...completionCases }
const caseNames = chosen(Object.keys(cases), options.cases)
const versions = chosen(['5.9', '7'], options.versions)
const entrants = new Map(chosen(Object.keys(dialects), options.libraries).map((name) => [name, dialects[name]]))

if (options.baseline) {
  // The copy is an ES module, as dist is, whatever package the folder was in.
  cpSync(options.baseline, new URL('../.build/baseline/', import.meta.url), { recursive: true })
  entrants.set(BASELINE, { ...dialects[OURS], head: dialects[OURS].head.replace('../../../dist/', '../baseline/') })
}

/** The runs of the chosen cases, and of the peers that those are compared with. */
const runsOf = (table) =>
  Object.entries(table).flatMap(([name, { libraries, source, slow, expected }]) => {
    const lendsPeers = caseNames.some((other) => cases[other].peersOf === name)
    const takesPart = (library) => caseNames.includes(name) || (lendsPeers && PEERS.includes(library))
    return libraries
      .filter((library) => entrants.has(library) && takesPart(library))
      .flatMap((library) => {
        const text = source(entrants.get(library))
        const folder = writeProject(`${library}-${name}`, text)
        return versions.map((version) => {
          const problem = !options.slow && slow?.[version].includes(library) ? 'skipped as slow' : undefined
          return { name, library, version, text, folder, expected, problem, times: [] }
        })
      })
  })

function ratiosOf(run, runs) {
  const { against, peersOf = run.name } = cases[run.name]
  const timeFor = (name, library) =>
    timeOf(runs.find((other) => other.name === name && other.library === library && other.version === run.version))
  const over = (time) => (timeOf(run) / time > 0 ? figure(timeOf(run) / time) : '')
  return {
    Ratio: over(against ? timeFor(against, OURS) : fastestPeer(runs, peersOf, run.version)),
    'Over baseline': over(timeFor(run.name, BASELINE)),
  }
}

function report(runs, subject, unit, columns = {}) {
  if (runs.length === 0) return
  const ratios = ['Ratio', ...(options.baseline ? ['Over baseline'] : [])]
  printTable(
    [subject, 'Library', 'TypeScript', unit, ...Object.keys(columns), ...ratios],
    runs.map((run) => [
      cases[run.name].title,
      run.library,
      run.version,
      run.problem ?? withSpread(run.times),
      ...Object.values(columns).map((key) => (run.problem ? '' : figure(run[key]))),
      ...ratios.map((ratio) => (run.library === OURS ? ratiosOf(run, runs)[ratio] : '')),
    ]),
  )
  if (runs.some(({ library, problem }) => problem && !PEERS.includes(library))) process.exitCode = 1
}

const checks = runsOf(checkCases)
measureChecks(checks, { rounds: Number(options.rounds), cap: Number(options.cap) })
report(checks, 'Case', 'Check, s', { 'Memory, MB': 'megabytes', Instantiations: 'instantiations' })

const completions = runsOf(completionCases)
for (const version of versions) {
  const runs = completions.filter((run) => run.version === version)
  await measureCompletions(runs, { edits: Number(options.edits) })
}
report(completions, 'Completing `c.`', 'Milliseconds')
printEnvironment()
