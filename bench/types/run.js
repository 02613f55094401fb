// Usage: npm run bench:types -- [--rounds 3] [--cap 60] [--cases register,completion] [--libraries typed-needle,rsdi]
import { parseArgs } from 'node:util'
import { figure, median, printEnvironment, printTable, rotated, withSpread } from '../report.js'
import { dialects, inBuilderChain, inModules, inStatements } from './applications.js'
import { check, writeProject } from './compilers.js'
import { CURSOR, openEditor } from './editors.js'

const OURS = 'typed-needle'
const VERSIONS = ['5.9', '7']
const { values: options } = parseArgs({
  options: {
    rounds: { type: 'string', default: '3' },
    cap: { type: 'string', default: '60' },
    cases: { type: 'string' },
    libraries: { type: 'string' },
  },
})
const isChosen = (list, name) => !list || list.split(',').includes(name)
const oursOnly = (generate) => (dialect) => (dialect === dialects[OURS] ? generate(dialect) : undefined)

/** `against` is the case of ours that a ratio refers to. Without one, it is the fastest peer. */
const cases = {
  register: {
    title: '1,000 by `register`, 50 a statement',
    target: 0.5,
    source: (dialect) => inStatements(dialect, 1000),
  },
  modules: { title: '1,000 in modules of 50', target: 1, source: (dialect) => inModules(dialect, 1000) },
  large: {
    title: '5,000 in modules of 50',
    target: 7,
    against: 'modules',
    source: oursOnly((dialect) => inModules(dialect, 5000)),
  },
  chain: { title: '300 in one `register` chain', source: oursOnly((dialect) => inStatements(dialect, 300, 300)) },
  names: {
    title: '300 in one `b.name` chain, names',
    target: 2,
    against: 'chain',
    source: oursOnly(() => inBuilderChain(300, 'names')),
  },
  interface: {
    title: '300 in one `b.name` chain, interface',
    target: 2,
    against: 'chain',
    source: oursOnly(() => inBuilderChain(300, 'interface')),
  },
}

const runs = Object.entries(cases).flatMap(([name, { source }]) =>
  Object.entries(dialects).flatMap(([library, dialect]) => {
    const text = isChosen(options.cases, name) && isChosen(options.libraries, library) && source(dialect)
    const folder = text && writeProject(`${library}-${name}`, text)
    return folder ? VERSIONS.map((version) => ({ name, library, version, folder, results: [] })) : []
  }),
)

for (let round = 0; round < Number(options.rounds); round++) {
  for (const { version, folder, results } of rotated(runs, round)) {
    // A run that failed or met the cap would only do so again.
    if (!results[0]?.problem) results.push(check(version, folder, Number(options.cap)))
  }
}

const finished = ({ results }) => results.filter(({ problem }) => !problem)
const secondsOf = (run) => median(finished(run).map(({ seconds }) => seconds)) ?? Infinity

function ratioOf(run) {
  const { against, target } = cases[run.name]
  const isRival = ({ name, library }) =>
    against ? name === against && library === OURS : name === run.name && library !== OURS
  const best = Math.min(...runs.filter((other) => other.version === run.version && isRival(other)).map(secondsOf))
  return run.library === OURS && best < Infinity ? [figure(secondsOf(run) / best), target] : ['', '']
}

printTable(
  ['Case', 'Library', 'TypeScript', 'Check, s', 'Memory, MB', 'Instantiations', 'Ratio', 'Target'],
  runs.map((run) => {
    const [first] = finished(run)
    const figures = first
      ? [
          withSpread(finished(run).map(({ seconds }) => seconds)),
          figure(first.megabytes),
          figure(first.instantiations),
          ...ratioOf(run),
        ]
      : [run.results[0].problem, '', '', '', '']
    return [cases[run.name].title, run.library, run.version, ...figures]
  }),
)
if (runs.some(({ library, results }) => library === OURS && results[0].problem)) process.exitCode = 1

/** Milliseconds from an edit to the completions of `c.`, after 200 services. The libraries take turns. */
async function completionTimes(version, libraries) {
  const sessions = await Promise.all(
    libraries.map(async (library) => {
      const source = inStatements(dialects[library], 200)
      return {
        library,
        source,
        editor: await openEditor(version, writeProject(`${library}-editor`, source)),
        times: [],
      }
    }),
  )
  for (let edit = 0; edit < 66; edit++) {
    for (const { library, source, editor, times } of rotated(sessions, edit)) {
      const addition = dialects[library].add({ name: `edit${edit}`, needs: [] }).replace(/new .*/, `c.${CURSOR})`)
      const began = performance.now()
      const names = await editor.complete(`${source}\napp${addition}`)
      if (!names.includes('s199')) throw new Error(`${library} did not complete its last service`)
      if (edit >= 5) times.push(performance.now() - began)
    }
  }
  await Promise.all(sessions.map(({ editor }) => editor.close()))
  return sessions.map(({ times }) => times)
}

if (isChosen(options.cases, 'completion')) {
  const lines = []
  for (const version of VERSIONS) {
    const [ours, theirs] = await completionTimes(version, [OURS, 'rsdi'])
    lines.push([
      `TypeScript ${version}`,
      withSpread(ours),
      withSpread(theirs),
      figure(median(ours) / median(theirs)),
      1,
    ])
  }
  printTable(['Completing `c.` after 200 services, ms', OURS, 'rsdi', 'Ratio', 'Target'], lines)
}
printEnvironment()
