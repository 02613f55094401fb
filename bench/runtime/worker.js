// Usage: node --expose-gc worker.js [--copies 50] program.js...
// The generated programs take turns in this one process, so that a slow moment of the machine slows them all. It prints
// the rounds as JSON, each with a number for each program.
import { pathToFileURL } from 'node:url'
import { parseArgs } from 'node:util'
import { rotated } from '../report.js'

const ROUNDS = 15

const { values, positionals: files } = parseArgs({ options: { copies: { type: 'string' } }, allowPositionals: true })

const contenders = []
for (const [index, file] of files.entries()) {
  // A copy of the loops for each program, or V8 would optimize them for the first and slow the others.
  const { enter } = await import(`./contender.js?${index}`)
  contenders.push(await enter(await import(pathToFileURL(file).href), file, Number(values.copies ?? 0)))
}

const rounds = []
while (rounds.length < Math.min(ROUNDS, ...contenders.map(({ mostTurns }) => mostTurns))) {
  const results = new Map()
  for (const contender of rotated(contenders, rounds.length)) results.set(contender, await contender.takeTurn())
  rounds.push(contenders.map((contender) => results.get(contender)))
}
for (const contender of contenders) await contender.prove()
console.log(JSON.stringify(rounds))
