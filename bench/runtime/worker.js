// Measures one generated program, in a process of its own, and prints one number.
import { pathToFileURL } from 'node:url'
import { median } from '../report.js'

const [file, copies] = process.argv.slice(2)
const program = await import(pathToFileURL(file).href)

const warm = program.warmUp()
for (let index = 0; index < 2000; index++) await warm(index)

const { run, check, isAsync, once } = program.row()
// Each result is stored where the optimizer cannot see its end, so that it cannot drop the work.
const kept = { result: undefined }

function verify(result, index) {
  if (!check(result, index)) throw new Error(`${file} gave a wrong result`)
}

function loop(count) {
  for (let index = 0; index < count; index++) kept.result = run(index)
}

async function loopAsync(count) {
  for (let index = 0; index < count; index++) kept.result = await run(index)
}

async function nanoseconds(count) {
  const began = process.hrtime.bigint()
  await (isAsync ? loopAsync(count) : loop(count))
  const elapsed = Number(process.hrtime.bigint() - began)
  verify(kept.result, count - 1)
  return elapsed
}

async function timeOfOne() {
  if (once) return nanoseconds(1)
  let count = 1
  for (const began = Date.now(); Date.now() - began < 600;) if ((await nanoseconds(count)) < 20e6) count *= 2
  const samples = []
  while (samples.length < 11) samples.push((await nanoseconds(count)) / count)
  return median(samples)
}

function bytesOfOne(count) {
  const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed)
  const make = () => Array.from({ length: count }, (_, index) => run(index))
  make()
  const before = heap()
  const results = make()
  const bytes = heap() - before
  results.forEach(verify)
  return bytes / count
}

console.log(copies ? bytesOfOne(Number(copies)) : await timeOfOne())
