// Warms one generated program up, and measures it a turn at a time. Beside `run` and `check`, a row may give:
//   isAsync   each result is awaited
//   once      only the first run is timed
//   prepare   makes the input of one long run, outside its time
//   prove     a further check, which runs last so that it cannot disturb the optimizer

const WARMING_MS = 400
const TURN_NS = 15e6

// Each result is stored where the optimizer cannot see its end, so that it cannot drop the work.
const kept = { result: undefined }

const since = (began) => Number(process.hrtime.bigint() - began)

function loop(run, count) {
  for (let index = 0; index < count; index++) kept.result = run(index)
}

async function loopAsync(run, count) {
  for (let index = 0; index < count; index++) kept.result = await run(index)
}

/** A turn repeats `run` for about `TURN_NS`, and gives the nanoseconds of one. */
function repeating({ run, isAsync, once }, verify) {
  let count = 1
  return async () => {
    const began = process.hrtime.bigint()
    await (isAsync ? loopAsync(run, count) : loop(run, count))
    const each = since(began) / count
    verify(kept.result, count - 1)
    if (!once) count = Math.ceil(Math.min(2 * count, TURN_NS / each))
    return each
  }
}

const prepared =
  ({ run, prepare }, verify) =>
  async () => {
    const input = await prepare()
    const began = process.hrtime.bigint()
    const result = await run(input)
    const elapsed = since(began)
    verify(result, input)
    return elapsed
  }

/** A turn gives the bytes that one result keeps alive. */
const weighing =
  ({ run }, verify, copies) =>
  () => {
    const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed)
    const make = () => Array.from({ length: copies }, (_, index) => run(index))
    make()
    const before = heap()
    const results = make()
    const bytes = heap() - before
    results.forEach(verify)
    return bytes / copies
  }

export async function enter(program, file, copies) {
  const warm = program.warmUp()
  for (let index = 0; index < 2000; index++) await warm(index)

  const row = program.row()
  const verify = (result, index) => {
    if (!row.check(result, index)) throw new Error(`${file} gave a wrong result`)
  }
  const prove = async () => {
    if (row.prove && !(await row.prove())) throw new Error(`${file} failed its proof`)
  }
  if (copies > 0) return { takeTurn: weighing(row, verify, copies), mostTurns: 1, prove }
  const takeTurn = row.prepare ? prepared(row, verify) : repeating(row, verify)
  if (row.once) return { takeTurn, mostTurns: 1, prove }
  for (const began = Date.now(); Date.now() - began < WARMING_MS;) await takeTurn()
  return { takeTurn, mostTurns: row.prepare ? 5 : Infinity, prove }
}
