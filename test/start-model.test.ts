import { getEventListeners } from 'node:events'
import fc from 'fast-check'
import { expect, it, vi } from 'vitest'
import * as needle from '../src/index.js'
import { type Untyped, untyped } from './support/helpers.js'
import { looseRegistry } from './support/loose.js'
import { idle, unhandledDuring, useFakeClock } from './support/promises.js'

const { signalOf } = untyped(needle)

/** Longer than any time-out, so to a disposal that has one it is a hang. */
const AGES = 100_000

const step = fc.record({
  takes: fc.oneof({ weight: 4, arbitrary: fc.constant(0) }, { weight: 8, arbitrary: fc.nat(30) }, fc.constant(AGES)),
  fails: fc.nat(7).map((n) => n === 7),
})

const plan = fc.record({
  services: fc.array(
    fc.record({
      after: fc.option(fc.array(fc.nat(7), { maxLength: 3 }), { nil: undefined, freq: 4 }),
      build: step,
      heedsSignal: fc.boolean(),
      stop: fc.option(step, { nil: undefined, freq: 2 }),
      close: step,
    }),
    { minLength: 1, maxLength: 8 },
  ),
  /** The disposer of each scope that is open from the beginning. */
  scopes: fc.array(step, { maxLength: 3 }),
  abortAt: fc.option(fc.nat(80), { nil: undefined, freq: 2 }),
  /** Without it, the disposal follows the start. */
  disposeAt: fc.option(fc.nat(80), { nil: undefined, freq: 2 }),
  timeout: fc.option(fc.integer({ min: 1, max: 40 }), { nil: undefined, freq: 2 }),
  /** How long after its call the signal of `dispose` aborts. */
  deadline: fc.option(fc.nat(60), { nil: undefined, freq: 2 }),
})

type Plan = typeof plan extends fc.Arbitrary<infer Value> ? Value : never
type Step = Plan['services'][number]['build']

/** An error, and those that it holds or was caused by. */
const within = (error: Untyped): unknown[] =>
  error ? [error, ...[error.cause, ...(error.errors ?? [])].flatMap(within)] : []

/** Runs a plan on the fake clock, and notes what happened when. */
async function perform({ services, scopes, abortAt, disposeAt, timeout, deadline }: Plan) {
  const origin = Date.now()
  const events: string[] = []
  const times = new Map<string, number>()
  const thrown = new Map<string, Error>()
  const errors = new Map<string, Untyped>()
  const controller = new AbortController()
  const leftOver = { timers: 0, listeners: 0 }
  let ownTimers = 0

  const note = (event: string) => void (events.push(event), times.set(event, Date.now() - origin))
  const wait = (milliseconds: number, signal?: AbortSignal) =>
    new Promise<void>((resolve, reject) => {
      signal?.throwIfAborted()
      const end = (settle: () => void) => (
        ownTimers--,
        clearTimeout(timer),
        signal?.removeEventListener('abort', abort),
        settle()
      )
      const abort = () => end(() => reject(signal?.reason))
      const timer = setTimeout(() => end(resolve), milliseconds)
      ownTimers++
      signal?.addEventListener('abort', abort)
    })
  const act = async (event: string, { takes, fails }: Step, signal?: AbortSignal) => {
    note(event)
    if (takes > 0) await wait(takes, signal)
    note(`${event} ${fails ? 'failed' : 'done'}`)
    if (fails) throw thrown.set(event, new Error(event)).get(event)
  }
  const settle = (name: string, promise: Promise<unknown>) =>
    promise.catch((error: unknown) => errors.set(name, error)).then(() => note(`${name} settled`))

  const app = looseRegistry()
  const needs = services.map(({ after }, n) => after?.filter((other) => other < n) ?? [...Array(n).keys()])
  services.forEach(({ after, build, heedsSignal, stop, close }, n) => {
    const names = needs[n]!.map((other) => `s${other}`)
    const factory = async (c: Untyped) => {
      signalOf(c).addEventListener('abort', () => note(`signal ${n}`))
      await act(`build ${n}`, build, heedsSignal ? signalOf(c) : undefined)
      return {}
    }
    app.registerAsync(`s${n}`, (c) => (names.forEach((name) => c.get(name)), factory(c)), {
      after: after && names,
      stop: stop && (() => act(`stop ${n}`, stop)),
      dispose: () => act(`close ${n}`, close),
    })
  })

  app.register('unit', (c) => c.n, { model: 'scoped', dispose: (n) => act(`close scope ${n}`, scopes[n]!) })
  for (const n of scopes.keys()) void app.createScope({ n }).unit
  const dispose = () => {
    const limit = new AbortController()
    if (deadline !== undefined) void wait(deadline).then(() => limit.abort())
    note('dispose')
    return settle('dispose', app.dispose({ timeout, signal: limit.signal })).then(() => {
      leftOver.listeners += getEventListeners(limit.signal, 'abort').length
    })
  }

  const started = settle('start', app.start({ signal: controller.signal })).then(() => {
    leftOver.listeners += getEventListeners(controller.signal, 'abort').length
  })
  if (abortAt !== undefined) void wait(abortAt).then(() => (note('abort'), controller.abort(new Error('abort'))))
  void (disposeAt === undefined ? started : wait(disposeAt))
    .then(dispose)
    .then(() => (leftOver.timers = vi.getTimerCount() - ownTimers))
  await idle()
  await vi.runAllTimersAsync()
  await idle()
  return { events, times, thrown, errors, needs, leftOver, reason: controller.signal.reason }
}

async function check(plan: Plan): Promise<string[]> {
  const { events, times, thrown, errors, needs, leftOver, reason } = await perform(plan)
  const count = (event: string) => events.filter((other) => other === event).length
  const before = (first: string, second: string) =>
    times.has(first) && (!times.has(second) || events.indexOf(first) < events.indexOf(second))
  const aborted = before('abort', 'start settled')
  const interrupted = before('dispose', 'start settled')
  const reported = [...errors.values()].flatMap(within)
  const timedOut = reported.some((error) => untyped(error).name === 'TimeoutError')
  const claim = (holds: boolean, what: string) => expect(holds, `${what}, in: ${events.join(', ')}`).toBe(true)

  claim(times.has('start settled') && times.has('dispose settled'), 'nothing hangs')
  expect(leftOver).toEqual({ timers: 0, listeners: 0 })

  plan.services.forEach(({ stop }, n) => {
    const built = count(`build ${n} done`)
    claim(count(`build ${n}`) <= 1, `${n} is built at most once`)
    claim(count(`close ${n}`) === built && count(`stop ${n}`) === (stop ? built : 0), `${n} is stopped and closed once`)
    if (stop && built) claim(before(`stop ${n}`, `close ${n}`), `${n} is stopped before it is closed`)
    if (!times.has(`build ${n}`)) return
    const ready = Math.max(0, ...needs[n]!.map((other) => times.get(`build ${other} done`) ?? Infinity))
    claim(times.get(`build ${n}`) === ready, `${n} begins as soon as it may`)
    claim(!before('abort', `build ${n}`), `${n} does not begin after an abort`)
    claim(count(`signal ${n}`) === 1, `the signal of ${n} aborts`)
    if (before(`build ${n} done`, `signal ${n}`)) {
      claim(events[events.indexOf(`signal ${n}`) + 1] === `close ${n}`, `the signal of ${n} aborts at its turn`)
    } else if (!before(`build ${n} failed`, `signal ${n}`)) {
      const causes = events.filter((event) => /^(abort|dispose|build . failed)$/.test(event))
      claim(
        causes.some((cause) => before(cause, `signal ${n}`)),
        `${n} is told to give up for a reason`,
      )
    }
    if (aborted && !interrupted && before('abort', `build ${n} done`) && before('abort', `build ${n} failed`)) {
      claim(times.get(`signal ${n}`)! <= times.get('abort')!, `${n} hears of an abort at once`)
    }
    // What is given up on closes when it lands, and so out of order.
    for (const other of built && !aborted && !timedOut ? needs[n]! : []) {
      claim(before(`close ${n}`, `close ${other}`), `${n} closes before ${other}`)
    }
  })

  plan.scopes.forEach((_, n) => {
    claim(count(`close scope ${n}`) === 1, `scope ${n} is closed once`)
    claim(times.get(`close scope ${n}`) === times.get('close scope 0'), `scope ${n} does not wait for its siblings`)
    if (n > 0) claim(before(`close scope ${n}`, `close scope ${n - 1}`), `scope ${n} begins before the older ones`)
    if (errors.has('start') || timedOut) return
    const end = `close scope ${n} ${thrown.has(`close scope ${n}`) ? 'failed' : 'done'}`
    claim(
      plan.services.every((_, other) => before(end, `close ${other}`)),
      `scope ${n} has closed before the services`,
    )
  })

  if (!errors.has('start')) {
    claim(
      plan.services.every((_, n) => before(`build ${n} done`, 'start settled')),
      'a start that resolves has built everything',
    )
  } else {
    claim(
      aborted || interrupted || [...thrown.keys()].some((event) => event.startsWith('build')),
      'a start fails for a reason',
    )
  }
  if (aborted && !interrupted && thrown.size === 0 && errors.has('start'))
    claim(reported.includes(reason), 'the reason is reported')
  if (!aborted && !timedOut) {
    for (const [event, error] of thrown) claim(reported.includes(error), `the failure of ${event} is reported`)
    claim(
      !events.slice(events.indexOf('dispose settled')).some((event) => /^(stop|close)/.test(event)),
      'dispose() waits',
    )
  }
  if (aborted && plan.services.every(({ stop, close }) => !stop?.takes && !close.takes)) {
    claim(times.get('start settled') === times.get('abort'), 'an abort is prompt')
  }
  const took = times.get('dispose settled')! - times.get('dispose')!
  if (plan.timeout !== undefined) {
    const steps = 3 * plan.services.length + Math.min(plan.scopes.length, 1)
    claim(took <= steps * plan.timeout, 'no step of the disposal outlasts the time-out')
  }
  if (plan.deadline !== undefined) claim(took <= plan.deadline, 'the disposal ends by its deadline')
  const missedDeadline = reported.some((error) => String(error).includes('by the deadline'))
  const facts = {
    aborted,
    interrupted,
    timedOut,
    missedDeadline,
    started: !errors.has('start'),
    failed: thrown.size > 0,
  }
  return Object.entries(facts).flatMap(([fact, holds]) => (holds ? [fact] : []))
}

it('stops and closes whatever a start built exactly once, whenever it fails, is aborted or is disposed', async () => {
  useFakeClock()
  const seen = new Set<string>()
  await fc.assert(
    fc.asyncProperty(plan, async (plan) => {
      const unhandled = await unhandledDuring(async () => (await check(plan)).forEach((fact) => seen.add(fact)))
      expect(unhandled).toEqual([])
    }),
    { seed: Number(process.env['MODEL_SEED'] ?? 1), numRuns: Number(process.env['MODEL_RUNS'] ?? 1000) },
  )
  expect([...seen].toSorted()).toEqual(['aborted', 'failed', 'interrupted', 'missedDeadline', 'started', 'timedOut'])
})
