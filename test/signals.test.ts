import { EventEmitter, getEventListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, it, vi } from 'vitest'
import * as needle from '../src/index.js'
import { collectGarbage, fail, gate, rejectionOf, type Untyped, untyped } from './support/helpers.js'
import { type Factory, type Loose, looseChild, looseRegistry, passThrough } from './support/loose.js'
import { idle, outcomeOf, unhandledDuring, untilAborted } from './support/promises.js'

const { ContainerDisposedError } = needle
const { signalOf } = untyped(needle)

const scoped = { model: 'scoped' }
const prototype = { model: 'prototype' }

/** A log, and factories and options that write to it when a signal aborts or a service closes. */
function journal() {
  const log: string[] = []
  const listen = (c: unknown, name: string): AbortSignal => {
    const signal = signalOf(c)
    signal.addEventListener('abort', () => log.push(`abort ${name}`))
    return signal
  }
  const listening: Factory = (c, { name }) => ({ signal: listen(c, name) })
  const closing = (name: string) => ({ dispose: async () => (await idle(), log.push(`close ${name}`)) })
  return { log, listen, listening, closing }
}

describe("a finished service's signal", () => {
  it.each<[string, (app: Loose, link: Factory, options: Untyped) => unknown]>([
    ['a singleton', (app, link, options) => app.register('link', link, options)],
    ['an async service', (app, link, options) => app.registerAsync('link', link, options).start()],
    ['a promise', (app, link, options) => app.register('link', async (c, point) => link(c, point), options)],
    ['a scoped service', (app, link, options) => app.register('link', link, { ...options, ...scoped })],
    [
      'an owned prototype',
      (app, link, options) => app.register('link', link, { ...options, ...prototype, owned: true }),
    ],
    ['a stand-in', (app, link, options) => app.register('link', link, { ...options, model: 'singleton_deferred' })],
    [
      'an intercepted service',
      (app, link, options) => app.register('link', link, options).intercept('link', passThrough),
    ],
  ])('aborts after its dependents have closed and just before its disposer, for %s', async (_, addLink) => {
    const { log, listening, closing } = journal()
    const app = looseRegistry()
    await addLink(app, listening, closing('link'))
    app.register('outbox', async (c) => [(await c.link).signal], { ...scoped, ...closing('outbox') })
    await app.createScope().outbox
    await app.dispose()
    expect(log).toEqual(['close outbox', 'abort link', 'close link'])
  })

  it.each(['singleton', 'scoped'])('has a turn though its %s service has nothing to close', async (model) => {
    const { log, listen, closing } = journal()
    const app = looseRegistry()
      .register('db', () => ({}), { model, ...closing('db') })
      .register('poller', (c) => (listen(c, 'poller'), [c.db]), { model })
      .register('outbox', (c) => [c.poller], { model, ...closing('outbox') })
    void app.createScope().outbox
    await app.dispose()
    expect(log).toEqual(['close outbox', 'abort poller', 'close db'])
  })

  it('waits for a dependent that reached it late, from another namespace', async () => {
    const { log, listening, closing } = journal()
    const app = looseRegistry()
      .register('outbox', (c) => () => c.net.link, closing('outbox'))
      .namespace('net', (ns) => ns.register('link', listening))
    app.outbox()
    await app.dispose()
    expect(log).toEqual(['close outbox', 'abort link'])
  })

  it('keeps that turn when a kept c first asks for it later', async () => {
    const { log, listen, closing } = journal()
    const app = looseRegistry()
      .register('link', (c) => () => listen(c, 'link'))
      .register('outbox', (c) => [c.link], closing('outbox'))
    app.outbox[0]()
    await app.dispose()
    expect(log).toEqual(['close outbox', 'abort link'])
  })

  it('aborts in the same order when a start is undone, with the failure as its reason', async () => {
    const { log, listening, closing } = journal()
    let signal!: AbortSignal
    const app = looseRegistry()
      .registerAsync('link', listening, closing('link'))
      .registerAsync('outbox', (c) => void ({ signal } = c.link), closing('outbox'))
      .registerAsync('broken', () => fail(new Error('down')))
    const error = await rejectionOf(app.start())
    expect(log).toEqual(['close outbox', 'abort link', 'close link'])
    expect(signal.reason).toBe(error)
  })

  it('aborts for an instance that was replaced or reset, however many came after it', async () => {
    const app = looseRegistry().register('link', (c) => signalOf(c))
    const signals: AbortSignal[] = Array.from({ length: 100 }, () => (app.pipeline('link').reset(), app.link))
    expect(signals.filter(({ aborted }) => aborted)).toHaveLength(0)
    await app.dispose()
    expect(signals.filter(({ reason }) => reason instanceof ContainerDisposedError)).toHaveLength(100)
  })

  it('may make its service emit an error that nobody listens for', async () => {
    const service = new EventEmitter()
    const thrown: unknown[] = []
    const report = () => {
      try {
        service.emit('error', new Error('aborted'))
      } catch (error) {
        thrown.push(error)
      }
    }
    const app = looseRegistry().register('child', (c) => (signalOf(c).addEventListener('abort', report), service), {
      dispose() {},
    })
    const emit = vi.spyOn(app.child, 'emit')
    await app.dispose()
    expect([emit.mock.calls.length, thrown]).toEqual([1, []])
  })
})

describe('the signal of a build in flight', () => {
  it.each<[string, (app: Loose, factory: Factory) => Promise<unknown>]>([
    ['a singleton', (app, factory) => app.register('slow', factory).slow],
    ['a scoped service', (app, factory) => app.register('slow', factory, scoped).createScope().slow],
    ['a prototype', (app, factory) => app.register('slow', factory, prototype).slow],
    ["an owned child's service", (app, factory) => looseChild(app, { owned: true }).register('slow', factory).slow],
  ])("aborts at the call of dispose(), while a finished service's stays live, for %s", async (_, begin) => {
    const { log, listen, listening } = journal()
    const app = looseRegistry().register('link', listening)
    const building = rejectionOf(begin(app, (c) => (c.link, untilAborted(listen(c, 'slow')))))
    const closing = app.dispose()
    expect(log).toEqual(['abort slow'])
    await Promise.all([closing, building])
    expect(log).toEqual(['abort slow', 'abort link'])
  })

  it('stays live while the stops run', async () => {
    const { log, listen } = journal()
    const app = looseRegistry()
      .register('slow', (c) => untilAborted(listen(c, 'slow')))
      .registerValue('server', {}, { stop: async () => (await idle(), log.push('stopped')) })
    await Promise.all([rejectionOf(app.slow), app.dispose()])
    expect(log).toEqual(['stopped', 'abort slow'])
  })

  it('aborts for the prototypes that are a part of that build, though they have finished', async () => {
    const app = looseRegistry()
      .register('client', (c) => ({ signal: signalOf(c) }), prototype)
      .register('slow', (c) => untilAborted(c.client.signal))
    const [building, closing] = await Promise.all([outcomeOf(app.slow), outcomeOf(app.dispose())])
    expect([building.state, closing.state]).toEqual(['rejected', 'fulfilled'])
  })

  it('stays live for a singleton that a closing scope was the first to ask for', async () => {
    const { opened, open } = gate()
    const app = looseRegistry()
      .register('db', async (c) => (await opened, signalOf(c)))
      .register('unit', async (c) => [await c.db], scoped)
    const scope = app.createScope()
    void scope.unit
    const closing = scope.dispose()
    open()
    await closing
    expect((await app.db).aborted).toBe(false)
  })
})

describe("a prototype's signal", () => {
  it('aborts at the turn of the service that it was made for', async () => {
    const { log, listening, closing } = journal()
    const app = looseRegistry()
      .register('client', listening, prototype)
      .register('link', (c) => [c.client], closing('link'))
      .register('outbox', (c) => [c.link], closing('outbox'))
    void app.outbox
    await app.dispose()
    expect(log).toEqual(['close outbox', 'abort client', 'close link'])
  })

  it('aborts before the first disposer if it was made for no service', async () => {
    const { log, listening, closing } = journal()
    const app = looseRegistry()
      .register('client', listening, prototype)
      .register('db', () => ({}), closing('db'))
    void [app.client, app.db]
    await app.dispose()
    expect(log).toEqual(['abort client', 'close db'])
  })

  it('reaches its listener though nothing else refers to it', async () => {
    const { log, listen } = journal()
    const app = looseRegistry().register('client', (c) => void listen(c, 'client'), prototype)
    void app.client
    await collectGarbage()
    await app.dispose()
    expect(log).toEqual(['abort client'])
  })
})

it.each(['singleton', 'prototype'])(
  'gives a live signal to a %s that a disposer builds, and aborts it later',
  async (model) => {
    const seen: [AbortSignal, boolean][] = []
    const app = looseRegistry()
      .register('upload', async (c) => seen.push([signalOf(c), (await idle(), signalOf(c).aborted)]), { model })
      .register('outbox', (c) => ({ flush: () => c.upload }), { dispose: 'flush' })
    void app.outbox
    await app.dispose()
    expect(seen.map(([signal, wasAborted]) => [wasAborted, signal.aborted])).toEqual([[false, true]])
  },
)

describe.each<[string, (c: Untyped) => Promise<unknown>]>([
  ["a timer's promise", (c) => sleep(60_000, 1, { signal: signalOf(c) })],
  ['a factory that asks for its signal late', async (c) => (await Promise.resolve(), untilAborted(signalOf(c)))],
])('a build that closing aborts, as %s,', (_, slow) => {
  const cases: [string, (app: Loose) => [Untyped, Promise<unknown>]][] = [
    ['a scoped service', (app) => read(app.register('slow', slow, scoped).createScope())],
    ['a scoped service whose container closes', (app) => [app, app.register('slow', slow, scoped).createScope().slow]],
    ['a singleton', (app) => read(app.register('slow', slow))],
    ['a multiton', (app) => [app, app.register('slow', slow, { model: 'multiton' }).slow('key')]],
    ['a prototype', (app) => read(app.register('slow', slow, prototype).createScope())],
    ['an intercepted service', (app) => read(app.register('slow', slow).intercept('slow', passThrough))],
    ['an initialized service', (app) => read(app.register('slow', slow, { model: 'singleton_initialize' }))],
    ['what another build awaits', (app) => read(app.register('inner', slow).register('slow', async (c) => c.inner))],
  ]
  const read = (holder: Untyped): [Untyped, Promise<unknown>] => [holder, holder.slow]

  it.each(cases)('leaves no unhandled rejection when nobody awaits %s', async (_, begin) => {
    expect(await unhandledDuring(() => begin(looseRegistry())[0].dispose())).toEqual([])
  })

  it.each(cases)('rejects for whoever awaits %s', async (_, begin) => {
    const [holder, building] = begin(looseRegistry())
    const [error] = await Promise.all([rejectionOf(building), holder.dispose()])
    expect(error.cause.cause ?? error.cause).toBeInstanceOf(ContainerDisposedError)
  })
})

describe('a rejection that nobody awaits', () => {
  it('is handled when a failed start aborts the build', async () => {
    const app = looseRegistry()
      .register('warmUp', (c) => untilAborted(signalOf(c)))
      .registerAsync('db', (c) => void c.warmUp)
      .registerAsync('broken', () => fail(new Error('down')))
    expect(await unhandledDuring(() => rejectionOf(app.start()))).toEqual([])
  })

  it('is still reported when nothing is closing', async () => {
    const app = looseRegistry().register('slow', async (c) => (signalOf(c), fail(new Error('down'))), scoped)
    expect(await unhandledDuring(() => void app.createScope().slow)).toMatchObject([{ cause: { message: 'down' } }])
  })
})

describe('overlapping builds of one service', () => {
  // Node warns of a leak when one signal has more than ten listeners.
  it.each<[string, (app: Loose, round: number) => Promise<unknown>]>([
    ['prototype', (app) => app.slow],
    ['prototype', (app) => app.reader().slow],
    ['multiton', (app, round) => app.slow(round)],
    ['scoped', (app) => app.createScope().slow],
  ])('each have a signal of their own, as a %s', async (model, begin) => {
    const signals: AbortSignal[] = []
    const app = looseRegistry()
      .register('slow', (c) => (signals.push(signalOf(c)), untilAborted(signalOf(c))), { model })
      .register('reader', (c) => () => c)
    const builds = Array.from({ length: 50 }, (_, round) => rejectionOf(begin(app, round)))
    expect(signals.map((signal) => getEventListeners(signal, 'abort').length)).toEqual(Array(50).fill(1))
    await Promise.all([app.dispose(), ...builds])
  })
})

it("keeps a prototype's signal for as long as its instance, which may have only combined it with another", async () => {
  const app = looseRegistry().register('poller', (c) => ({ signal: AbortSignal.any([signalOf(c)]) }), {
    model: 'prototype',
  })
  const { poller } = app
  await collectGarbage()
  await app.dispose()
  expect(poller.signal.aborted).toBe(true)
})
