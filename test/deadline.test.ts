import { getEventListeners } from 'node:events'
import { describe, expect, it, vi } from 'vitest'
import { ArgumentError } from '../src/index.js'
import { closable, fail, gate, rejectionOf, tick, type Untyped } from './support/helpers.js'
import { type Loose, looseChild, looseRegistry } from './support/loose.js'
import { idle, never, outcomeOf, unhandledDuring, useFakeClock, watch } from './support/promises.js'

const scoped = { model: 'scoped' }

const messagesOf = (error: Untyped): string[] => error.errors.map(String)

const missed = (name: string) => `TimeoutError: "${name}" had not finished by the deadline.`

/** A deadline that passes when the test says so. */
function deadline() {
  const controller = new AbortController()
  const reason = new Error('grace period over')
  return { signal: controller.signal, reason, pass: () => (controller.abort(reason), idle()) }
}

describe.each(['singleton', 'scoped'])('dispose({ signal }) of %s services', (model) => {
  function setUp() {
    const log: string[] = []
    const app = looseRegistry().register('db', () => closable(log, 'db'), { model })
    const holder = model === 'scoped' ? app.createScope() : app
    void holder.db
    const add = (name: string, options: object) =>
      void [app.register(name, () => ({}), { model, ...options }), holder[name]]
    return { log, app, holder, add, ...deadline() }
  }

  it.each(['stop', 'dispose', 'build'])(
    'waits for a %s until it aborts, names that, and closes the rest',
    async (step) => {
      const { log, app, holder, add, signal, reason, pass } = setUp()
      if (step === 'build') void [app.register('hung', never, { model }), holder.hung]
      else add('hung', { [step]: never })
      const closing = await outcomeOf(holder.dispose({ signal }))
      expect([closing.state, log]).toEqual(['pending', []])
      await pass()
      expect(closing.error).toBeInstanceOf(AggregateError)
      expect([messagesOf(closing.error), log]).toEqual([[missed('hung')], ['db']])
      expect(closing.error.message).toContain('"hung"')
      expect(closing.error.errors[0].cause).toBe(reason)
      await expect(holder.dispose()).resolves.toBeUndefined()
    },
  )

  it('still calls every stop and disposer that is left, in order, and waits for none', async () => {
    const { log, holder, add, signal, pass } = setUp()
    const hang = (line: string) => () => (log.push(line), never())
    for (const name of ['a', 'b']) add(name, { stop: hang(`stop ${name}`), dispose: hang(`close ${name}`) })
    const closing = await outcomeOf(holder.dispose({ signal }))
    await pass()
    expect(log).toEqual(['stop b', 'stop a', 'close b', 'close a', 'db'])
    expect(messagesOf(closing.error)).toEqual(['b', 'a', 'b', 'a'].map(missed))
  })

  it('reports what failed, before the deadline or after it, by its own error', async () => {
    const { holder, add, signal, pass } = setUp()
    add('late', { dispose: () => fail(new Error('late')) })
    add('hung', { dispose: never })
    add('early', { dispose: () => fail(new Error('early')) })
    const closing = await outcomeOf(holder.dispose({ signal }))
    await pass()
    expect(messagesOf(closing.error)).toEqual(['Error: early', missed('hung'), 'Error: late'])
  })

  it('resolves though it has aborted already, if nothing needs waiting for', async () => {
    const { log, holder, add } = setUp()
    add('prompt', { dispose: async () => log.push('prompt') })
    await holder.dispose({ signal: AbortSignal.abort() })
    expect(log).toEqual(['prompt', 'db'])
  })

  it.each(['resolves', 'rejects'])('leaves no listener on the signal when it %s in time', async (outcome) => {
    const { holder, add, signal } = setUp()
    add('slow', { dispose: () => idle().then(() => outcome === 'rejects' && fail(new Error('no'))) })
    const closing = holder.dispose({ signal })
    expect(getEventListeners(signal, 'abort')).toHaveLength(1)
    await Promise.allSettled([closing])
    expect(getEventListeners(signal, 'abort')).toHaveLength(0)
  })

  it('may be added to a disposal that began without it, and then ends both calls', async () => {
    const { holder, add, signal, pass } = setUp()
    add('hung', { dispose: never })
    const calls = [await outcomeOf(holder.dispose()), await outcomeOf(holder.dispose({ signal }))]
    await pass()
    expect(calls.map(({ error }) => messagesOf(error))).toEqual([[missed('hung')], [missed('hung')]])
  })

  it('goes with a time-out: whichever comes first ends a wait, and no timer is left', async () => {
    useFakeClock()
    const { holder, add, signal, pass } = setUp()
    for (const name of ['second', 'first']) add(name, { dispose: never })
    const closing = watch(holder.dispose({ signal, timeout: 100 }))
    await vi.advanceTimersByTimeAsync(150)
    await pass()
    expect(messagesOf(closing.error)).toEqual(['TimeoutError: "first" took more than 100 ms.', missed('second')])
    expect(vi.getTimerCount()).toBe(0)
  })

  it('closes a build that lands afterwards, and leaves no late failure unhandled', async () => {
    const { log, app, holder, add, signal, pass } = setUp()
    const { opened, open } = gate()
    add('failing', { dispose: () => opened.then(() => fail(new Error('late'))) })
    app.register('late', () => opened.then(() => closable(log, 'late')), { model })
    const unhandled = await unhandledDuring(async () => {
      void [holder.late, await outcomeOf(holder.dispose({ signal }))]
      await pass()
      open()
    })
    expect([unhandled, log]).toEqual([[], ['db', 'late']])
  })

  it.each(['SIGTERM', 15, null, undefined])(
    'ignores %o as the signal, which a shutdown hook may pass',
    async (signal) => {
      const { log, holder } = setUp()
      await holder.dispose({ signal })
      expect(log).toEqual(['db'])
    },
  )

  it.each([{}, new AbortController()])('refuses %o as the signal, and stays open', async (signal) => {
    const { log, holder } = setUp()
    expect(await rejectionOf(holder.dispose({ signal }))).toBeInstanceOf(ArgumentError)
    expect([holder.db.name, log]).toEqual(['db', []])
  })
})

describe("a container's dispose({ signal })", () => {
  it.each<[string, (app: Loose, fill: (inner: Loose, options?: object) => Loose) => unknown]>([
    ['an open scope', (app, fill) => fill(app, scoped).createScope().hung],
    ['a nested scope', (app, fill) => fill(app, scoped).createScope().createScope().hung],
    [
      'a scope that was closing already',
      (app, fill) => {
        const scope = fill(app, scoped).createScope()
        void [scope.hung, watch(scope.dispose())]
      },
    ],
    ['a namespace', (app, fill) => app.namespace('inner', fill).inner.hung],
    ['a scoped namespace', (app, fill) => app.namespace('inner', fill, scoped).createScope().inner.hung],
    ['an owned child', (app, fill) => fill(looseChild(app, { owned: true })).hung],
    ['a child that a factory returned', (app, fill) => app.register('inner', (c) => fill(looseChild(c))).inner.hung],
    [
      'an owned child that a factory made',
      (app, fill) => app.register('inner', (c) => [fill(looseChild(c, { owned: true })).hung]).inner,
    ],
  ])('reaches into %s', async (_, build) => {
    const log: string[] = []
    const { signal, pass } = deadline()
    const app = looseRegistry().register('outer', () => closable(log, 'outer'))
    void app.outer
    build(app, (inner, options) =>
      inner
        .register('db', () => closable(log, 'db'), { ...options })
        .register('hung', (c) => [c.db], { ...options, dispose: never }),
    )
    const closing = await outcomeOf(app.dispose({ signal }))
    await pass()
    expect(log).toEqual(['db', 'outer'])
    expect(closing.error.errors.flatMap((error: Untyped) => error.errors ?? error).map(String)).toEqual([
      expect.stringMatching(/hung" had not finished by the deadline/),
    ])
  })

  it('is not held up by a start that hangs', async () => {
    const log: string[] = []
    const { signal, pass } = deadline()
    const app = looseRegistry()
      .registerAsync('db', () => closable(log, 'db'))
      .registerAsync('queue', never)
    const starting = await outcomeOf(app.start())
    const closing = await outcomeOf(app.dispose({ signal }))
    await pass()
    expect([messagesOf(closing.error), starting.state, log]).toEqual([[missed('queue')], 'rejected', ['db']])
  })
})

describe('sibling scopes', () => {
  /** Each step logs its beginning and its end, with a turn of the event loop between them. */
  function setUp() {
    const log: string[] = []
    const step = (name: string) => async (id: unknown) => {
      log.push(`${name} ${String(id)}`)
      await idle()
      log.push(`${name} ${String(id)} done`)
    }
    return { log, step, app: looseRegistry() }
  }

  it.each(['dispose', 'stop'])(
    'run their %s side by side, the newest first, before the container does',
    async (option) => {
      const { log, step, app } = setUp()
      app.registerValue('db', 'db', { [option]: step('app') })
      app.register('tx', (c) => c.id, { ...scoped, [option]: step('tx') })
      for (const id of [1, 2]) void app.createScope({ id }).tx
      await app.dispose()
      expect(log).toEqual(['tx 2', 'tx 1', 'tx 2 done', 'tx 1 done', 'app db', 'app db done'])
    },
  )

  it('close side by side inside a scope too, and before it', async () => {
    const { log, step, app } = setUp()
    const outer = app.register('tx', (c) => c.id, { ...scoped, dispose: step('tx') }).createScope({ id: 'outer' })
    void [outer.createScope({ id: 1 }).tx, outer.createScope({ id: 2 }).tx, outer.tx]
    await outer.dispose()
    expect(log).toEqual(['tx 2', 'tx 1', 'tx 2 done', 'tx 1 done', 'tx outer', 'tx outer done'])
  })

  it('each close their own services one at a time', async () => {
    const { log, step, app } = setUp()
    app.register('tx', (c) => c.id, { ...scoped, dispose: step('tx') })
    app.register('unit', (c) => c.tx, { ...scoped, dispose: step('unit') })
    for (const id of [1, 2]) void app.createScope({ id }).unit
    await app.dispose()
    for (const id of ['1', '2']) {
      expect(log.filter((line) => line.includes(id))).toEqual([
        `unit ${id}`,
        `unit ${id} done`,
        `tx ${id}`,
        `tx ${id} done`,
      ])
    }
  })

  it('are unlike owned containers, which may use each other and close one at a time', async () => {
    const { log, step, app } = setUp()
    for (const id of [1, 2]) looseChild(app, { owned: true }).registerValue('id', id, { dispose: step('child') })
    await app.dispose()
    expect(log).toEqual(['child 2', 'child 2 done', 'child 1', 'child 1 done'])
  })

  it('take as long together as the slowest does', async () => {
    useFakeClock()
    const app = looseRegistry().register('tx', () => ({}), { ...scoped, dispose: () => tick(10) })
    for (let count = 0; count < 200; count++) void app.createScope().tx
    const closing = watch(app.dispose())
    await vi.advanceTimersByTimeAsync(9)
    expect(closing.state).toBe('pending')
    await vi.advanceTimersByTimeAsync(1)
    expect(closing.state).toBe('fulfilled')
  })

  it.each(['dispose', 'stop'])('use up one time-out together when each has a %s that hangs', async (option) => {
    useFakeClock()
    const app = looseRegistry().register('tx', () => ({}), { ...scoped, [option]: never })
    for (let count = 0; count < 40; count++) void app.createScope().tx
    const closing = watch(app.dispose({ timeout: 50 }))
    await vi.advanceTimersByTimeAsync(50)
    expect(closing.error?.errors).toHaveLength(40)
  })

  it('all close, and all report, when some fail', async () => {
    const closed: number[] = []
    const dispose = async (id: number) => (id % 2 ? fail(new Error(`tx ${id}`)) : closed.push(id))
    const app = looseRegistry().register('tx', (c) => c.id, { ...scoped, dispose })
    for (const id of [1, 2, 3, 4]) void app.createScope({ id }).tx
    expect([messagesOf(await rejectionOf(app.dispose())), closed]).toEqual([
      ['Error: tx 3', 'Error: tx 1'],
      [4, 2],
    ])
  })
})
