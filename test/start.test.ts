import { getEventListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, it, vi } from 'vitest'
import * as needle from '../src/index.js'
import { closable, fail, gate, rejectionOf, thrownBy, tick, type Untyped, untyped } from './support/helpers.js'
import { type Factory, type Loose, looseChild, looseRegistry } from './support/loose.js'
import { idle, never, outcomeOf, unhandledDuring, untilAborted, useFakeClock, watch } from './support/promises.js'

const { ArgumentError, ServiceCreationError, ServiceNotStartedError, describeGraph } = needle
const { signalOf } = untyped(needle)

const atOnce = { after: [] }

/** Async factories that each run until the test finishes or fails them. */
function stage() {
  const running = new Map<string, { resolve(service: object): void; reject(error: unknown): void }>()
  const closed: string[] = []
  const end = async (name: string, action: (build: Untyped) => void) => {
    action(running.get(name))
    running.delete(name)
    await idle()
  }
  return {
    closed,
    running: () => [...running.keys()],
    factory: ((c, { fullname }) =>
      new Promise((resolve, reject) => running.set(fullname, { resolve, reject }))) satisfies Factory,
    finish: (name: string) => end(name, ({ resolve }) => resolve(closable(closed, name))),
    fail: (name: string, error: unknown) => end(name, ({ reject }) => reject(error)),
  }
}

describe('a failed start', () => {
  const down = new Error('down')

  it.each<[string, (app: Loose) => unknown]>([
    ['the container', (app) => app.pool],
    ['a scope', (app) => app.createScope().pool],
    ['a scoped service', (app) => app.createScope().handler],
    ['a child', (app) => looseChild(app).pool],
    ['the kept c of a service that an earlier start built', (app) => app.server.pool()],
    ['an async factory, after an await', (app) => app.lazy],
  ])('leaves open a singleton that a request built meanwhile through %s', async (_, request) => {
    const builds = stage()
    const app = looseRegistry()
      .register('pool', () => closable(builds.closed, 'pool'))
      .register('handler', (c) => c.pool, { model: 'scoped' })
      .register('lazy', async (c) => (await idle(), c.pool))
      .registerAsync('server', (c) => ({ pool: () => c.pool }))
    await app.start()
    const starting = await outcomeOf(app.registerAsync('plugin', builds.factory).start())
    const pool = await request(app)
    await builds.fail('plugin', down)
    expect([starting.error.cause, builds.closed, app.pool === pool]).toEqual([down, [], true])
    await app.dispose()
    expect(builds.closed).toEqual(['pool'])
  })

  it("neither waits for a request's build in flight nor closes it", async () => {
    const builds = stage()
    const app = looseRegistry().register('rates', builds.factory).registerAsync('plugin', builds.factory)
    const rates = app.rates
    const starting = await outcomeOf(app.start())
    await builds.fail('plugin', down)
    expect(starting.state).toBe('rejected')
    await builds.finish('rates')
    expect([builds.closed, app.rates === rates]).toEqual([[], true])
  })

  it('leaves open what a request began and the start only waited for', async () => {
    const builds = stage()
    const app = looseRegistry()
      .register('rates', builds.factory)
      .registerAsync('plugin', async (c) => (await c.rates, fail(down)))
    void app.rates
    const starting = await outcomeOf(app.start())
    await builds.finish('rates')
    expect([starting.state, builds.closed]).toEqual(['rejected', []])
  })

  it('undoes what its factories built after an await, through prototypes and in namespaces', async () => {
    const closed: string[] = []
    const app = looseRegistry()
      .namespace('ns', (ns) => ns.register('pool', () => closable(closed, 'pool')))
      .register('relay', (c) => [c.ns.pool], { model: 'prototype' })
      .register('lazy', async (c) => (await idle(), c.relay, closable(closed, 'lazy')))
      .registerAsync('plugin', async (c) => (await idle(), await c.lazy, fail(down)))
    await rejectionOf(app.start())
    expect(closed).toEqual(['lazy', 'pool'])
    await app.dispose()
    expect(closed).toEqual(['lazy', 'pool'])
  })

  it("of a child leaves alone what its parent's start built", async () => {
    const closed: string[] = []
    const parent = looseRegistry().registerAsync('db', async () => closable(closed, 'db'))
    const child = looseChild(parent).registerAsync('plugin', () => fail(down))
    await rejectionOf(child.start())
    expect([closed, parent.db.name]).toEqual([[], 'db'])
  })
})

describe('a start() during another', () => {
  it.each<[string, string, (app: Loose, factory: Factory) => unknown]>([
    ['a service', 'late', (app, factory) => app.registerAsync('late', factory)],
    ['a namespace', 'ns.late', (app, factory) => app.namespace('ns', (ns) => ns.registerAsync('late', factory))],
    ['a replacement', 'db', (app, factory) => app.registerAsync('db', factory)],
  ])('also starts %s that was registered in between', async (_, name, add) => {
    const [builds, factory] = [stage(), vi.fn(async () => 'started')]
    const app = looseRegistry().registerAsync('db', builds.factory)
    const first = await outcomeOf(app.start())
    add(app, factory)
    const second = watch(app.start().then(() => app.get(name)))
    await builds.finish('db')
    expect([first.state, second]).toEqual(['fulfilled', { state: 'fulfilled', value: 'started' }])
    expect(factory).toHaveBeenCalledOnce()
  })

  it('builds the singletons when it is eager and the first is not', async () => {
    const [builds, factory] = [stage(), vi.fn()]
    const app = looseRegistry().registerAsync('db', builds.factory)
    await outcomeOf(app.start())
    const second = watch(app.register('late', factory).start({ eager: true }))
    await builds.finish('db')
    expect([second.state, factory.mock.calls.length]).toEqual(['fulfilled', 1])
  })

  it('rejects when its own signal aborts', async () => {
    const [builds, controller] = [stage(), new AbortController()]
    const app = looseRegistry().registerAsync('db', builds.factory)
    await outcomeOf(app.start())
    const second = await outcomeOf(app.start({ signal: controller.signal }))
    controller.abort('enough')
    await idle()
    expect(second).toMatchObject({ state: 'rejected', error: { cause: 'enough' } })
  })
})

describe('after', () => {
  it('starts each service as soon as those that it names have, and one without it after all earlier ones', async () => {
    const { factory, running, finish } = stage()
    const app = looseRegistry()
      .registerAsync('db', factory, atOnce)
      .registerAsync('queue', factory, atOnce)
      .registerAsync('search', factory, { after: ['db'] })
      .registerAsync('http', factory)
      .registerAsync('metrics', factory, atOnce)
    const starting = await outcomeOf(app.start())
    expect(running()).toEqual(['db', 'queue', 'metrics'])
    await finish('db')
    expect(running()).toEqual(['queue', 'metrics', 'search'])
    await finish('search')
    expect(running()).toEqual(['queue', 'metrics'])
    await finish('queue')
    expect(running()).toEqual(['metrics', 'http'])
    await finish('http')
    expect(starting.state).toBe('pending')
    await finish('metrics')
    expect(starting.value).toBe(app)
  })

  it('is not needed for one at a time, closed in reverse', async () => {
    const { factory, running, finish, closed } = stage()
    const app = looseRegistry()
    for (const name of ['a', 'b', 'c']) app.registerAsync(name, factory)
    await outcomeOf(app.start())
    for (const name of ['a', 'b', 'c']) {
      expect(running()).toEqual([name])
      await finish(name)
    }
    await app.dispose()
    expect(closed).toEqual(['c', 'b', 'a'])
  })

  it('takes a later service, a name twice, a path, and a name as its namespace sees it', async () => {
    const { factory, running, finish } = stage()
    const app = looseRegistry()
      .registerAsync('web', factory, { after: ['data.index', 'data.index'] })
      .registerAsync('db', factory, atOnce)
      .registerAsync('config', factory, atOnce)
      .namespace('data', (ns) =>
        ns.registerAsync('db', factory, { after: ['config'] }).registerAsync('index', factory, { after: ['db'] }),
      )
    await outcomeOf(app.start())
    for (const name of ['config', 'data.db', 'data.index', 'web']) {
      expect(running()).toEqual(['db', name])
      await finish(name)
    }
  })

  it('is met by what an earlier start or a parent has started, which may be read without it', async () => {
    const parent = looseRegistry().registerAsync('db', async () => 1)
    const child = looseChild(parent)
      .registerAsync('named', (c) => c.db + 1, { after: ['db'] })
      .registerAsync('unnamed', (c) => c.db + 2, atOnce)
    await child.start()
    await child.registerAsync('later', (c) => c.named + c.unnamed, { after: ['named'] }).start()
    expect(child.later).toBe(5)
  })

  it('is copied by a fork, and met by a fake', async () => {
    const connect = vi.fn(async () => 'real')
    const app = looseRegistry()
      .registerAsync('search', (c) => c.db, { after: ['db'] })
      .registerAsync('db', connect, atOnce)
    expect((await app.fork().registerValue('db', 'value').start()).search).toBe('value')
    const twice = app.fork().registerValue('db', 'value')
    expect((await twice.register('db', () => 'factory').start()).search).toBe('factory')
    expect(connect).not.toHaveBeenCalled()
    expect((await app.fork().start()).search).toBe('real')
  })

  it('keeps the list that it was given', async () => {
    const after = ['db']
    const app = looseRegistry()
      .registerAsync('db', async () => 1)
      .registerAsync('search', (c) => c.db, { after })
    after[0] = 'nope'
    expect((await app.start()).search).toBe(1)
  })

  it('lets a build read whatever it leads to, at any distance', async () => {
    const app = looseRegistry()
      .registerAsync('a', async () => 1, atOnce)
      .registerAsync('b', async () => 2, atOnce)
      .registerAsync('c', async () => 3)
      .registerAsync('d', async () => 4, { after: ['c'] })
      .registerAsync('e', async (c) => c.a + c.b + c.c + c.d, { after: ['d'] })
    expect((await app.start()).e).toBe(10)
  })

  describe.each(['ready', 'still starting'])('refuses a service that it does not lead to, which is %s', (state) => {
    it.each<[string, Factory, string[]]>([
      ['directly', (c) => c.db, ['search', 'db']],
      ['by get', (c) => c.get('db'), ['search', 'db']],
      ['through a singleton', (c) => c.users, ['search', 'users', 'db']],
      ['through a prototype', (c) => c.query, ['search', 'query', 'db']],
      ['through a lazy promise', (c) => c.lazy, ['search', 'lazy', 'db']],
    ])('%s', async (_, read, path) => {
      const [db, search] = [gate(), gate()]
      const app = looseRegistry()
        .registerAsync('db', () => db.opened, atOnce)
        .register('users', (c) => [c.db])
        .register('query', (c) => [c.db], { model: 'prototype' })
        .register('lazy', async (c) => (await Promise.resolve(), [c.db]))
        .registerAsync('search', async (c, point) => (await search.opened, read(c, point)), atOnce)
      const starting = rejectionOf(app.start())
      for (const { open } of state === 'ready' ? [db, search] : [search, db]) {
        await idle()
        open()
      }
      const error = await starting
      expect(error).toBeInstanceOf(ServiceNotStartedError)
      expect([error.path, error.message]).toEqual([path, expect.stringMatching(/after.*db|db.*after/)])
    })
  })

  it('refuses such a service also behind a singleton that another build has cached', async () => {
    const { opened, open } = gate()
    const app = looseRegistry()
      .registerAsync('db', async () => 1, atOnce)
      .register('users', (c) => [c.db])
      .registerAsync('entitled', (c) => c.users, { after: ['db'] })
      .registerAsync('search', async (c) => (await opened, c.users), atOnce)
    const starting = await outcomeOf(app.start())
    open()
    await idle()
    expect(starting).toMatchObject({ state: 'rejected', error: { code: 'SERVICE_NOT_STARTED' } })
  })

  it('does not bind a kept c once the start is over', async () => {
    const app = looseRegistry()
      .registerAsync('search', (c) => () => c.db, atOnce)
      .registerAsync('db', async () => 1, atOnce)
    expect((await app.start()).search()).toBe(1)
  })

  it.each<[string, string, Record<string, string[] | undefined>]>([
    ['an unknown name', 'SERVICE_NOT_FOUND', { a: ['nope'] }],
    ['an unknown path', 'SERVICE_NOT_FOUND', { a: ['ns.nope'] }],
    ['a value', 'ARGUMENT', { a: ['value'] }],
    ['a lazy promise', 'ARGUMENT', { a: ['lazy'] }],
    ['a namespace', 'ARGUMENT', { a: ['ns'] }],
    ['the service itself', 'CIRCULAR_DEPENDENCY', { a: ['a'] }],
    ['a cycle', 'CIRCULAR_DEPENDENCY', { a: ['b'], b: ['c'], c: ['a'] }],
    ['a later service that waits for all earlier ones', 'CIRCULAR_DEPENDENCY', { a: ['b'], b: undefined }],
  ])('makes start() reject for %s with %s, before anything is built', async (_, code, services) => {
    const factory = vi.fn()
    const app = looseRegistry()
      .registerValue('value', 1)
      .register('lazy', async () => 1)
      .namespace('ns')
      .registerAsync('free', factory, atOnce)
    for (const [name, after] of Object.entries(services)) app.registerAsync(name, factory, { after })
    expect(await outcomeOf(app.start())).toMatchObject({ error: { code } })
    expect(factory).not.toHaveBeenCalled()
  })

  it('gives the path of a cycle, and starts once that is mended', async () => {
    const app = looseRegistry()
      .registerAsync('outside', () => 0, { after: ['a'] })
      .registerAsync('a', () => 1, { after: ['b'] })
      .registerAsync('b', () => 2, { after: ['a'] })
    expect((await rejectionOf(app.start())).path.slice(-3).join()).toMatch(/^(a,b,a|b,a,b)$/)
    expect((await app.registerAsync('b', () => 3, atOnce).start()).b).toBe(3)
  })

  it('must be a list of names, on an async service', () => {
    const app = looseRegistry()
    for (const after of ['db', [1], [''], {}, null, true]) {
      expect(() => app.registerAsync('a', () => 1, { after })).toThrow(ArgumentError)
    }
    expect(() => app.register('a', () => 1, atOnce)).toThrow(ArgumentError)
    expect(() => app.registerValue('a', 1, atOnce)).toThrow(ArgumentError)
    expect(() => app.namespace('a', undefined, atOnce)).toThrow(ArgumentError)
    expect(app.keys()).toEqual([])
  })
})

describe('an async replacement without after', () => {
  it('starts before an earlier service that waits for it', async () => {
    const app = looseRegistry()
      .registerAsync('search', (c) => `index of ${c.db}`, { after: ['db'] })
      .registerAsync('db', async () => 'real', atOnce)
    const fork = await app
      .fork()
      .registerAsync('db', async () => 'fake')
      .start()
    expect(fork.search).toBe('index of fake')
  })

  it('waits for what its original waited for, and for each earlier service that does not wait for it', async () => {
    const { factory, running, finish } = stage()
    const app = looseRegistry()
      .registerAsync('config', factory, atOnce)
      .registerAsync('search', factory, { after: ['db'] })
      .registerAsync('suggestions', factory, { after: ['search'] })
      .registerAsync('db', factory, { after: ['secrets'] })
      .registerAsync('secrets', factory, atOnce)
    for (const order of [
      ['config', 'secrets'],
      ['secrets', 'config'],
    ] as const) {
      await outcomeOf(app.fork().registerAsync('db', factory).start())
      await finish(order[0])
      expect(running()).toEqual([order[1]])
      await finish(order[1])
      expect(running()).toEqual(['db'])
      await finish('db')
      expect(running()).toEqual(['search'])
      await finish('search')
      await finish('suggestions')
    }
  })

  it('may read those earlier services, also when it replaces a replacement', async () => {
    const app = looseRegistry()
      .registerAsync('config', async () => 'url', atOnce)
      .registerAsync('search', (c) => c.db, { after: ['db'] })
      .registerAsync('db', never, atOnce)
      .registerValue('db', 'value')
      .registerAsync('db', async (c) => `fake at ${c.config}`)
    expect((await app.start()).search).toBe('fake at url')
  })

  it('makes no cycle with a second one', async () => {
    const app = looseRegistry()
      .registerAsync('search', never, { after: ['db'] })
      .registerAsync('db', never, atOnce)
      .registerAsync('search', (c) => `index of ${c.db}`)
      .registerAsync('db', async () => 'fake')
    expect((await app.start()).search).toBe('index of fake')
  })
})

describe("a child that is started inside its parent's starting factory", () => {
  const withPlugin = (child: Loose) => child.registerAsync('plugin', async (c) => `plugin on ${c.db}`)
  const parent = () => looseRegistry().registerAsync('db', async () => 'db')

  it.each<[string, (app: Loose, c: unknown) => Promise<Untyped>]>([
    ['from the container', (app) => withPlugin(looseChild(app)).start()],
    ['as an owned one', (app) => withPlugin(looseChild(app, { owned: true })).start()],
    ['as a grandchild', (app) => withPlugin(looseChild(looseChild(app))).start()],
    [
      'before an await, and started after it',
      async (app) => {
        const child = withPlugin(looseChild(app))
        await Promise.resolve()
        return child.start()
      },
    ],
    ['from c, after an await', async (_, c) => (await Promise.resolve(), withPlugin(looseChild(c)).start())],
  ])('starts when it is made %s', async (_, startChild) => {
    const app: Loose = parent().registerAsync('host', async (c) => (await startChild(app, c)).plugin)
    expect((await outcomeOf(app.start())).value?.host).toBe('plugin on db')
  })

  it('starts when it was made before the start', async () => {
    const app = parent()
    const child = withPlugin(looseChild(app))
    app.registerAsync('host', async () => (await child.start()).plugin)
    expect((await outcomeOf(app.start())).value?.host).toBe('plugin on db')
  })

  it('fails at once if it reads a service that its parent has yet to start', async () => {
    const app: Loose = looseRegistry()
      .registerAsync('host', () => withPlugin(looseChild(app)).start())
      .registerAsync('db', async () => 'db')
    expect((await outcomeOf(app.start())).error).toBeInstanceOf(ServiceNotStartedError)
  })

  it('is taken for an outsider, and waits for the parent, if it is made after an await and without c', async () => {
    const controller = new AbortController()
    const app: Loose = parent().registerAsync('host', async () => {
      await Promise.resolve()
      return withPlugin(looseChild(app)).start()
    })
    const starting = await outcomeOf(app.start({ signal: controller.signal }))
    expect(starting.state).toBe('pending')
    controller.abort()
    await idle()
    expect(starting.error.message).toContain('aborted while starting "host"')
  })

  it('leaves a child that an outsider starts meanwhile waiting for the whole parent', async () => {
    const { factory, finish } = stage()
    const app = parent().registerAsync('host', factory)
    await outcomeOf(app.start())
    const starting = await outcomeOf(withPlugin(looseChild(app)).start())
    expect(starting.state).toBe('pending')
    await finish('host')
    expect(starting.value.plugin).toBe('plugin on db')
  })
})

describe('a child of a container that is being disposed', () => {
  it.each<[string, (app: Loose) => Loose]>([
    ['a child', (app) => looseChild(app)],
    ['an owned child', (app) => looseChild(app, { owned: true })],
    ['a grandchild', (app) => looseChild(looseChild(app))],
    ["a namespace's child", (app) => looseChild(app.jobs)],
  ])('starts while a stop drains, as %s', async (_, makeChild) => {
    const log: string[] = []
    const drain = async () => {
      await idle()
      const job = makeChild(app).registerAsync('job', async (c) => closable(log, `job on ${c.db.name}`))
      await (await job.start()).dispose()
    }
    const app: Loose = looseRegistry()
      .namespace('jobs')
      .registerAsync('db', async () => closable(log, 'db'))
      .registerAsync('consumer', async () => ({}), { stop: drain })
    await (await app.start()).dispose()
    expect(log).toEqual(['job on db', 'db'])
  })

  it('is refused once the stops are over', async () => {
    const app = looseRegistry().registerValue('db', {}, { stop() {}, dispose: never })
    const child = looseChild(app).registerAsync('job', async () => ({}))
    await outcomeOf(app.dispose())
    expect(await rejectionOf(child.start())).toBeInstanceOf(needle.ContainerDisposedError)
  })

  it('is refused if the parent itself has services left to start', async () => {
    const connect = vi.fn()
    const app = looseRegistry().registerValue('consumer', {}, { stop: never }).registerAsync('db', connect)
    await outcomeOf(app.dispose())
    expect(await rejectionOf(looseChild(app).start())).toBeInstanceOf(needle.ContainerDisposedError)
    expect(connect).not.toHaveBeenCalled()
  })
})

describe('a failure beside other builds', () => {
  const [down, worse] = [new Error('down'), new Error('worse')]

  it('aborts their signals, waits for them, starts no more, and closes what landed', async () => {
    const builds = stage()
    let signal!: AbortSignal
    const app = looseRegistry()
      .registerAsync('early', builds.factory, atOnce)
      .registerAsync('db', builds.factory, atOnce)
      .registerAsync('queue', (c, point) => ((signal = signalOf(c)), builds.factory(c, point)), { after: ['early'] })
      .registerAsync('consumer', builds.factory, { after: ['queue'] })
    const starting = await outcomeOf(app.start())
    await builds.finish('early')
    expect(signal.aborted).toBe(false)
    await builds.fail('db', down)
    expect([signal.aborted, starting.state, builds.closed]).toEqual([true, 'pending', []])
    await builds.finish('queue')
    expect(starting.error).toBeInstanceOf(ServiceCreationError)
    expect([starting.error.cause, builds.running(), builds.closed]).toEqual([down, [], ['queue', 'early']])
  })

  it('is reported together with theirs', async () => {
    const builds = stage()
    const app = looseRegistry()
      .registerAsync('db', builds.factory, atOnce)
      .registerAsync('queue', builds.factory, atOnce)
    const starting = await outcomeOf(app.start())
    await builds.fail('db', down)
    await builds.fail('queue', worse)
    expect(starting.error).toBeInstanceOf(AggregateError)
    expect(starting.error.errors).toMatchObject([
      { cause: down, path: ['db'] },
      { cause: worse, path: ['queue'] },
    ])
    expect(starting.error.message).toMatch(/db.*queue/)
  })

  it.each<[string, Factory]>([
    ["rethrow their signal's reason", (c) => untilAborted(signalOf(c))],
    ["throw Node's AbortError", (c) => sleep(60_000, undefined, { signal: signalOf(c) })],
    ['wait for a lazy service that rethrows it', (c) => c.lazy],
  ])('is reported alone when they only %s', async (_, factory) => {
    const app = looseRegistry()
      .register('lazy', (c) => untilAborted(signalOf(c)))
      .registerAsync('queue', factory, atOnce)
      .registerAsync('db', async () => (await Promise.resolve(), fail(down)), atOnce)
    const { error } = await outcomeOf(app.start())
    expect(error).toBeInstanceOf(ServiceCreationError)
    expect(error).toMatchObject({ cause: down, path: ['db'] })
  })

  it('is reported together with an AbortError that has another cause', async () => {
    const app = looseRegistry()
      .registerAsync('db', async () => fail(down), atOnce)
      .registerAsync('queue', () => sleep(1, undefined, { signal: AbortSignal.abort(worse) }), atOnce)
    expect((await rejectionOf(app.start())).errors).toHaveLength(2)
  })

  it("ends the wait for them when the start's own signal aborts, and is not lost", async () => {
    const [builds, controller] = [stage(), new AbortController()]
    const app = looseRegistry()
      .registerAsync('db', builds.factory, atOnce)
      .registerAsync('queue', builds.factory, atOnce)
    const starting = await outcomeOf(app.start({ signal: controller.signal }))
    await builds.fail('db', down)
    controller.abort()
    await idle()
    expect(starting.state).toBe('rejected')
    expect((starting.error.errors ?? [starting.error]).map(({ cause }: Error) => cause)).toContain(down)
    await builds.finish('queue')
    expect(builds.closed).toEqual(['queue'])
  })
})

describe('start({ signal })', () => {
  const reason = new Error('enough')

  it('rejects at once, names what was still starting, and closes what it built and what lands later', async () => {
    const [builds, controller] = [stage(), new AbortController()]
    const app = looseRegistry()
      .registerAsync('config', builds.factory, atOnce)
      .registerAsync('queue', builds.factory, atOnce)
      .namespace('data', (ns) => ns.registerAsync('db', builds.factory, atOnce))
      .registerAsync('http', builds.factory)
    const starting = await outcomeOf(app.start({ signal: controller.signal }))
    await builds.finish('config')
    controller.abort(reason)
    await idle()
    expect(starting.error).toBeInstanceOf(ServiceCreationError)
    expect(starting.error.cause).toBe(reason)
    expect(starting.error.message).toMatch(/queue.*data\.db/)
    expect(starting.error.message).not.toMatch(/config|http/)
    expect(builds.closed).toEqual(['config'])
    await builds.finish('queue')
    await builds.finish('data.db')
    expect([builds.closed, builds.running()]).toEqual([['config', 'queue', 'data.db'], []])
    for (const name of ['config', 'queue']) expect(() => app.get(name)).toThrow(ServiceNotStartedError)
    await app.dispose()
    expect(builds.closed).toHaveLength(3)
  })

  it('builds nothing when the signal has aborted already', async () => {
    const factory = vi.fn()
    const app = looseRegistry().registerAsync('db', factory)
    const error = await rejectionOf(app.start({ signal: AbortSignal.abort(reason) }))
    expect([error.code, error.cause, factory.mock.calls]).toEqual(['SERVICE_CREATION', reason, []])
  })

  it('closes what an abandoned build goes on to build', async () => {
    const [closed, { opened, open }, controller] = [[] as string[], gate(), new AbortController()]
    const app = looseRegistry()
      .register('pool', () => closable(closed, 'pool'))
      .registerAsync('db', async (c) => (await opened, c.pool, closable(closed, 'db')))
    await outcomeOf(app.start({ signal: controller.signal }))
    controller.abort()
    await idle()
    open()
    await idle()
    expect(closed[0]).toBe('db')
    await app.dispose()
    expect(closed).toEqual(['db', 'pool'])
  })

  it('leaves no rejection unhandled when an abandoned build or its disposer fails', async () => {
    const [builds, controller] = [stage(), new AbortController()]
    const app = looseRegistry()
      .registerAsync('db', builds.factory, atOnce)
      .registerAsync('queue', builds.factory, { after: [], dispose: () => Promise.reject(new Error('stuck')) })
    const unhandled = await unhandledDuring(async () => {
      await outcomeOf(app.start({ signal: controller.signal }))
      controller.abort()
      await idle()
      await builds.fail('db', new Error('late'))
      await builds.finish('queue')
    })
    expect(unhandled).toEqual([])
  })

  it('may be tried again while the abandoned build still hangs, which then replaces nothing', async () => {
    const [closed, { opened, open }, controller] = [[] as string[], gate(), new AbortController()]
    const factory = vi
      .fn(async () => closable(closed, 'second'))
      .mockImplementationOnce(async () => (await opened, closable(closed, 'first')))
    const app = looseRegistry().registerAsync('db', factory)
    await outcomeOf(app.start({ signal: controller.signal }))
    controller.abort()
    await idle()
    expect((await outcomeOf(app.start())).state).toBe('fulfilled')
    open()
    await idle()
    expect([app.db.name, closed]).toEqual(['second', ['first']])
  })

  it.each<[string, () => Loose]>([
    ['an eager singleton', () => looseRegistry().register('slow', never)],
    ["a parent's service", () => looseChild(looseRegistry().registerAsync('slow', never))],
    [
      'an initializer',
      () =>
        looseRegistry().registerAsync('slow', () => ({ initializeService: never }), { model: 'singleton_initialize' }),
    ],
  ])('also ends the wait for %s', async (_, make) => {
    const controller = new AbortController()
    const starting = await outcomeOf(make().start({ eager: true, signal: controller.signal }))
    controller.abort(reason)
    await idle()
    expect(starting.error).toMatchObject({ cause: reason, message: expect.stringContaining('slow') })
  })

  it.each(['succeeds', 'fails'])('leaves no listener on the signal when the start %s', async (result) => {
    const { signal } = new AbortController()
    const app = looseRegistry().registerAsync('db', (c) => (signalOf(c), result === 'fails' && fail(reason)))
    const starting = await outcomeOf(app.start({ signal }))
    expect(starting.state).toBe(result === 'fails' ? 'rejected' : 'fulfilled')
    expect(getEventListeners(signal, 'abort')).toEqual([])
  })

  it('ignores an abort after the start has succeeded', async () => {
    const [closed, controller] = [[] as string[], new AbortController()]
    const app = looseRegistry().registerAsync('db', (c) => ({ ...closable(closed, 'db'), signal: signalOf(c), c }))
    await app.start({ signal: controller.signal })
    controller.abort()
    await idle()
    expect([app.db.signal.aborted, signalOf(app.db.c).aborted, closed]).toEqual([false, false, []])
  })

  it.each([{}, 'signal', 1000, null, new AbortController()])('refuses %o as a signal', async (signal) => {
    await expect(looseRegistry().start({ signal })).rejects.toThrow(ArgumentError)
  })
})

describe('signalOf', () => {
  it("gives one real signal for a build, which aborts with the start's reason", async () => {
    const [signals, controller] = [[] as AbortSignal[], new AbortController()]
    const app = looseRegistry()
      .register('lazy', (c) => (signals.push(signalOf(c)), never()))
      .registerAsync('db', (c) => (signals.push(signalOf(c), signalOf(c)), c.lazy))
    await outcomeOf(app.start({ signal: controller.signal }))
    expect([signals[0] instanceof AbortSignal, signals[0] === signals[1], signals[0]?.aborted]).toEqual([
      true,
      true,
      false,
    ])
    controller.abort('enough')
    await idle()
    expect(signals.map(({ reason }) => reason)).toEqual(['enough', 'enough', 'enough'])
  })

  it('aborts for what a failed start had built, but not for what others built, nor on the next try', async () => {
    const second = vi.fn().mockRejectedValueOnce(new Error('down'))
    const signals: AbortSignal[] = []
    const app = looseRegistry()
      .register('other', (c) => signalOf(c))
      .registerAsync('first', (c) => signals.push(signalOf(c)))
      .registerAsync('second', second)
    void app.other
    await rejectionOf(app.start())
    await app.start()
    expect([...signals, app.other].map(({ aborted }) => aborted)).toEqual([true, false, false])
  })

  it('lets dispose() end a factory that keeps retrying', async () => {
    const closed: string[] = []
    const app = looseRegistry()
      .registerAsync('db', () => closable(closed, 'db'))
      .registerAsync('queue', (c) => untilAborted(signalOf(c)))
    const starting = await outcomeOf(app.start())
    const closing = await outcomeOf(app.dispose())
    expect([starting.state, closing.state, closed]).toEqual(['rejected', 'fulfilled', ['db']])
  })

  it('follows the scope for scoped services and their prototypes, and the container for singletons', async () => {
    const app = looseRegistry()
      .register('fresh', (c) => signalOf(c), { model: 'prototype' })
      .register('shared', (c) => [signalOf(c), c.fresh])
      .register('unit', (c) => [signalOf(c), c.fresh], { model: 'scoped' })
    const [scope, other] = [app.createScope(), app.createScope()]
    const groups = [scope.unit, scope.createScope().unit, other.unit, scope.shared]
    const aborted = () => groups.map((signals) => signals.filter(({ aborted }: AbortSignal) => aborted).length)
    await scope.dispose()
    expect(aborted()).toEqual([2, 2, 0, 0])
    await app.dispose()
    expect(aborted()).toEqual([2, 2, 2, 2])
  })

  it('follows a namespace that closes by itself', async () => {
    const app = looseRegistry()
      .register('outer', (c) => signalOf(c))
      .namespace('ns', (ns) => ns.register('inner', (c) => signalOf(c)))
    const signals = [app.ns.inner, app.outer]
    await app.ns.dispose()
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, false])
  })

  it('aborts after the stops and before the disposers', async () => {
    const seen: boolean[] = []
    const note = async (signal: AbortSignal) => (await idle(), seen.push(signal.aborted))
    const app = looseRegistry().register('server', (c) => signalOf(c), { stop: note, dispose: note })
    void app.server
    await app.dispose()
    expect(seen).toEqual([false, true])
  })

  it.each(['singleton', 'scoped'])('has aborted already when a %s first asks for it late', async (model) => {
    const { opened, open } = gate()
    const app = looseRegistry().register('late', async (c) => (await opened, signalOf(c).aborted), { model })
    const late = app.createScope().late
    await outcomeOf(app.dispose())
    open()
    expect(await late).toBe(true)
  })

  it('costs no AbortController until it is asked for', async () => {
    const made = vi.spyOn(globalThis, 'AbortController')
    const app = looseRegistry()
      .registerAsync('db', async () => closable([], 'db'))
      .register('unit', async (c) => [c.db], { model: 'scoped' })
    await (await app.start()).createScope().unit
    await app.dispose()
    const count = made.mock.calls.length
    made.mockRestore()
    expect(count).toBe(0)
  })

  it.each([undefined, null, {}, 'c'])('refuses %o', (value) => {
    expect(thrownBy(() => signalOf(value))).toBeInstanceOf(ArgumentError)
  })
})

describe('the timing in the graph', () => {
  const timings = (app: Untyped) =>
    Object.fromEntries(describeGraph(app).services.map((service) => [service.fullname, untyped(service).timing]))

  it('counts from the earliest start, for started async services only', async () => {
    useFakeClock()
    const app = looseRegistry()
      .register('plain', () => 1)
      .registerAsync('db', (c) => (c.plain, tick(50)), atOnce)
      .namespace('ns', (ns) => ns.registerAsync('queue', () => tick(80), atOnce))
      .registerAsync('search', () => tick(10), { after: ['db'] })
      .registerAsync('http', () => tick(5))
    expect(describeGraph(untyped(app)).services.filter((service) => 'timing' in service)).toEqual([])
    await vi.advanceTimersByTimeAsync(1000)
    await Promise.all([app.start(), vi.advanceTimersByTimeAsync(100)])
    expect(timings(app.registerAsync('unstarted', never))).toEqual({
      db: { start: 0, end: 50 },
      'ns.queue': { start: 0, end: 80 },
      search: { start: 50, end: 60 },
      http: { start: 80, end: 85 },
    })
    const graph = describeGraph(untyped(app))
    expect(JSON.parse(JSON.stringify(graph))).toStrictEqual(graph)
    expect(timings(app.fork())).toEqual({})
  })

  it('is gone for a service that a failed start has undone', async () => {
    const app = looseRegistry()
      .registerAsync('db', async () => 1)
      .registerAsync('queue', () => fail(new Error('down')))
    await rejectionOf(app.start())
    expect(timings(app)).toEqual({})
  })
})

describe('a start whose undoing hangs', () => {
  const hanging = () => looseRegistry().registerAsync('db', () => ({}), { dispose: () => new Promise(() => {}) })

  it.each([
    ['was aborted', () => new Promise(() => {})],
    ['failed, and then passed its deadline', () => fail(new Error('down'))],
  ])('still rejects when it %s', async (_, factory) => {
    const app = hanging().registerAsync('queue', factory)
    const error = await rejectionOf(app.start({ signal: AbortSignal.timeout(10) }))
    expect(error.path).toEqual(['queue'])
    expect((await rejectionOf(app.dispose({ timeout: 10 }))).message).toContain('"db"')
  })
})

it('tries again when a start is asked for straight after an abort', async () => {
  const controller = new AbortController()
  let attempts = 0
  const app = looseRegistry().registerAsync('db', () => (++attempts === 1 ? new Promise(() => {}) : 'open'))
  const first = rejectionOf(app.start({ signal: controller.signal }))
  await new Promise((resolve) => setTimeout(resolve))
  controller.abort('too slow')
  expect([(await app.start()).db, (await first).cause]).toEqual(['open', 'too slow'])
})

describe('a failed start', () => {
  it('undoes what a kept c built for it after an await', async () => {
    const closed: string[] = []
    const app = looseRegistry()
      .register('pool', () => ({}), { dispose: () => closed.push('pool') })
      .register('repo', (c) => ({ find: () => c.pool }))
      .registerAsync('warm', async (c) => {
        const { repo } = c
        await Promise.resolve()
        return fail(repo.find())
      })
    await rejectionOf(app.start())
    expect(closed).toEqual(['pool'])
  })

  it('stops an owned child before it stops or closes anything else', async () => {
    const log: string[] = []
    const noting = (name: string) => ({
      stop: () => log.push(`stop ${name}`),
      dispose: () => log.push(`close ${name}`),
    })
    const app = looseRegistry()
      .registerAsync('db', () => ({}), noting('db'))
      .registerAsync(
        'plugin',
        (c) => void looseChild(c, { owned: true }).register('server', (c) => [c.db], noting('server')).server,
      )
      .registerAsync('broken', () => fail(new Error('down')))
    await rejectionOf(app.start())
    expect(log).toEqual(['stop server', 'stop db', 'close server', 'close db'])
  })

  it('may be tried again under a signal, though its undoing hangs', async () => {
    const app = looseRegistry()
      .registerAsync('db', () => ({}), { dispose: () => new Promise(() => {}) })
      .registerAsync('queue', () => new Promise(() => {}))
    const errors = await Promise.all(
      [5, 20].map(async (delay) => {
        await new Promise((resolve) => setTimeout(resolve, delay))
        return rejectionOf(app.start({ signal: AbortSignal.timeout(5) }))
      }),
    )
    expect(errors.map(({ cause }) => cause.name)).toEqual(['TimeoutError', 'TimeoutError'])
    expect(() => app.db).toThrow('is not started')
  })

  it("keeps an eager service's error beside the abort", async () => {
    const cause = new Error('down')
    const app = looseRegistry()
      .register('broken', () => fail(cause))
      .register('slow', () => new Promise(() => {}))
    const { errors } = await rejectionOf(app.start({ eager: true, signal: AbortSignal.timeout(5) }))
    expect(errors).toMatchObject([{ cause }, { path: ['slow'] }])
  })

  const withConsumer = (closed: string[]) =>
    looseRegistry()
      .registerAsync('db', () => ({}), { dispose: () => closed.push('db') })
      .register('consumer', (c) => [c.db], { dispose: () => closed.push('consumer') })

  it.each<[string, Factory]>([
    [
      "a factory's child asked for after an await",
      (c) => Promise.resolve(looseChild(c)).then((child) => child.consumer),
    ],
    [
      "the start of a factory's child built",
      (c) =>
        looseChild(c)
          .registerAsync('job', (c) => c.consumer)
          .start(),
    ],
    ['a disposer built meanwhile', (c) => ({ [Symbol.dispose]: () => c.consumer })],
  ])('undoes what %s, before its dependency', async (_, factory) => {
    const closed: string[] = []
    const app = withConsumer(closed)
      .registerAsync('plugin', factory)
      .registerAsync('http', () => fail(new Error('down')))
    await rejectionOf(app.start())
    expect(closed).toEqual(['consumer', 'db'])
  })

  async function abortedWhileClosing(finish = () => {}) {
    useFakeClock()
    const [closing, controller, log] = [gate(), new AbortController(), [] as string[]]
    const queue = vi.fn().mockImplementationOnce((c) => untilAborted(signalOf(c)))
    const app = looseRegistry()
      .registerAsync('db', () => log.push('open'), {
        dispose: () => closing.opened.then(finish).then(() => log.push('closed')),
      })
      .registerAsync('queue', queue)
    const first = watch(app.start({ signal: controller.signal }))
    await idle()
    controller.abort()
    await idle()
    await vi.advanceTimersByTimeAsync(1000)
    expect(first.state).toBe('rejected')
    return { app, closing, log }
  }

  it('is not overtaken by a retry while its disposers outlast the wait for them', async () => {
    const { app, closing, log } = await abortedWhileClosing()
    const retry = app.start()
    expect((await outcomeOf(retry)).state).toBe('pending')
    closing.open()
    await retry
    expect(log).toEqual(['open', 'closed', 'open'])
  })

  it('lets dispose end a retry that waits for its disposers', async () => {
    const { app } = await abortedWhileClosing()
    const retry = rejectionOf(app.start())
    await Promise.all([rejectionOf(app.dispose({ timeout: 10 })), idle().then(() => vi.advanceTimersByTimeAsync(10))])
    expect((await retry).code).toBe('CONTAINER_DISPOSED')
  })

  it('leaves an error that comes after that wait for dispose to report', async () => {
    const error = new Error('flush failed')
    const { app, closing } = await abortedWhileClosing(() => fail(error))
    closing.open()
    await idle()
    expect((await rejectionOf(app.dispose())).errors).toEqual([error])
  })

  it('gives no aborted signal to what its late build leaves for the retry', async () => {
    const [late, controller] = [gate(), new AbortController()]
    const app = looseRegistry()
      .register('poller', (c) => signalOf(c))
      .registerAsync('db', (c) => late.opened.then(() => [c.poller]))
    const first = rejectionOf(app.start({ signal: controller.signal }))
    await idle()
    controller.abort()
    await first
    late.open()
    await idle()
    expect((await app.start()).db[0].aborted).toBe(false)
  })

  it('leaves the error of a late disposer for dispose to report', async () => {
    const error = new Error('stuck')
    const landing = new Promise((resolve) => setTimeout(resolve, 20))
    const app = looseRegistry().registerAsync('db', () => landing, { dispose: () => fail(error) })
    await rejectionOf(app.start({ signal: AbortSignal.timeout(1) }))
    await landing.then(() => new Promise((resolve) => setTimeout(resolve)))
    expect((await rejectionOf(app.dispose())).errors).toEqual([error])
  })
})
