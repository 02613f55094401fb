import { expectTypeOf } from 'expect-type'
import { describe, expect, it, vi } from 'vitest'
import { ArgumentError, createContainer, createRegistry, ServiceNotStartedError } from '../src/index.js'
import {
  closable,
  fail,
  gate,
  jsRegistry,
  rejectionOf,
  thrownBy,
  tick,
  type Untyped,
  untyped,
} from './support/helpers.js'

const hundred = <Result>(request: () => Result) => Array.from({ length: 100 }, request)

/** An async factory that reaches `names` only after an await. */
const after =
  (...names: string[]) =>
  async (c: Untyped) => {
    await tick()
    return Promise.all(names.map((name) => c.get(name)))
  }

describe('lazy promise services', () => {
  it.each(['singleton', 'multiton', 'scoped'])('run a %s factory once for 100 overlapping requests', async (model) => {
    const factory = vi.fn(async () => (await tick(), {}))
    const scope = jsRegistry().register('db', factory, { model }).createScope()
    expect(new Set(await Promise.all(hundred(() => scope.get('db')))).size).toBe(1)
    expect(scope.get('db')).toBe(scope.get('db'))
    expect(factory).toHaveBeenCalledOnce()
  })

  // vitest fails the run on any unhandled rejection.
  it.each(['singleton', 'multiton', 'scoped'])(
    'give a %s rejection to every waiter, and do not cache it',
    async (model) => {
      const cause = new Error('down')
      const factory = vi.fn(async () => 'up').mockRejectedValueOnce(cause)
      const scope = jsRegistry().register('db', factory, { model }).createScope()
      const errors = await Promise.all(hundred(() => rejectionOf(scope.get('db'))))
      expect(errors).toEqual(hundred(() => expect.objectContaining({ code: 'SERVICE_CREATION', cause, path: ['db'] })))
      expect([await scope.get('db'), factory.mock.calls.length]).toEqual(['up', 2])
    },
  )

  it('leave a rejection that nobody handles unhandled, once', async () => {
    const listeners = process.listeners('unhandledRejection')
    const unhandled = vi.fn()
    process.removeAllListeners('unhandledRejection').on('unhandledRejection', unhandled)
    const registry = createRegistry().register('db', () => Promise.reject(new Error('down')))
    void hundred(() => registry.db)
    await tick(5)
    process.removeAllListeners('unhandledRejection')
    for (const listener of listeners) process.on('unhandledRejection', listener)
    expect(unhandled).toHaveBeenCalledOnce()
  })

  it.each(['singleton', 'prototype'])('keep the whole %s path across await, wrapped once', async (model) => {
    const cause = new Error('deep')
    const registry = jsRegistry()
      .register('top', (c: Untyped) => ({ pending: c.middle.pending }), { model: 'prototype' })
      .register('middle', (c: Untyped) => ({ pending: c.a }), { model: 'prototype' })
      .register('a', after('b'), { model })
      .register('b', async () => (await tick(), fail(cause)), { model })
    for (let round = 0; round < 20; round++) {
      expect(await rejectionOf(registry.top.pending)).toMatchObject({ cause, path: ['top', 'middle', 'a', 'b'] })
    }
  })

  it.each(['singleton', 'scoped', 'prototype'])('take a shared slow %s dependency for no cycle', async (model) => {
    const registry = jsRegistry()
      .register('slow', async () => (await tick(5), 1), { model })
      .register('left', after('slow'), { model })
      .register('right', after('slow', 'left'), { model })
    const holder = model === 'scoped' ? registry.createScope() : registry
    const results = await Promise.all(hundred(() => Promise.all([holder.right, holder.left, holder.slow])))
    expect(results).toEqual(hundred(() => [[1, [1]], [1], 1]))
  })

  it.each(['singleton', 'multiton', 'scoped', 'prototype'])('reject a %s cycle across await', async (model) => {
    const registry = jsRegistry().register('a', after('b'), { model }).register('b', after('a'), { model })
    const holder = model === 'scoped' ? registry.createScope() : registry
    for (let round = 0; round < 10; round++) {
      expect(await rejectionOf(holder.get('a'))).toMatchObject({ code: 'CIRCULAR_DEPENDENCY', path: ['a', 'b', 'a'] })
    }
    for (const error of await Promise.all(['a', 'b'].map((name) => rejectionOf(holder.get(name))))) {
      expect([error.code, error.path.length, error.path[0]]).toEqual(['CIRCULAR_DEPENDENCY', 3, error.path[2]])
    }
  })

  it('reject a longer cycle that is entered everywhere at once, with prototypes and namespaces on the path', async () => {
    const registry = jsRegistry()
      .register('a', after('link'))
      .register('link', (c: Untyped) => c.ns.b, { model: 'prototype' })
      .namespace('ns', (ns: Untyped) => ns.register('b', after('c')))
      .register('c', after('a'))
    const errors = await Promise.all(['a', 'ns.b', 'c'].map((name) => rejectionOf(registry.get(name))))
    for (const { path } of errors) expect(path).toEqual(['c', 'a', 'link', 'ns.b', 'c'])
  })

  it('reject a cycle through a finished service that holds a promise', async () => {
    const registry = jsRegistry()
      .register('holder', (c: Untyped) => ({ b: c.b }))
      .register('a', async (c: Untyped) => c.holder.b)
      .register('b', after('a'))
    const { b } = registry.holder
    const errors = await Promise.all([registry.a, b].map(rejectionOf))
    expect(errors.map(({ code }) => code)).toEqual(['CIRCULAR_DEPENDENCY', 'CIRCULAR_DEPENDENCY'])
  })

  it('take no later request through a kept c for a cycle', async () => {
    const registry = jsRegistry()
      .register('bus', (c: Untyped) => ({ send: () => c.handler }))
      .register('slow', async (c: Untyped) => (void c.bus, await tick(5), 1))
      .register('handler', after('slow'))
    expect(await Promise.all([registry.slow, registry.bus.send()])).toEqual([1, [1]])
  })

  it('return a promise with members of its own, and a mere thenable, as they are', async () => {
    const child = Object.assign(Promise.resolve(1), { kill: () => {} })
    // oxlint-disable-next-line unicorn/no-thenable
    const query = { then: vi.fn() }
    const registry = createRegistry()
      .register('child', () => child)
      .register('query', () => query)
    expect([registry.child === child, registry.query === query, await registry.child]).toEqual([true, true, 1])
    expect(query.then).not.toHaveBeenCalled()
  })
})

describe('registerValue', () => {
  it('returns a promise, or a mock that answers to every name, without touching it', async () => {
    const promise = Promise.resolve(1)
    const then = vi.spyOn(promise, 'then')
    const read = vi.fn(() => () => {})
    const mock = new Proxy({}, { get: read })
    const registry = createRegistry()
      .registerValue('promise', promise)
      .registerValue('mock', mock)
      .register('user', (c) => [c.promise, c.mock])
    const app = await registry.start({ eager: true })
    for (const holder of [app, app.createScope(), app.createScope({ promise, mock }), app.fork()]) {
      expect([holder.promise === promise, holder.mock === mock, holder.user[1] === mock]).toEqual([true, true, true])
    }
    await app.dispose()
    expect([then.mock.calls, read.mock.calls]).toEqual([[], []])
  })
})

describe('start', () => {
  it('gives dependents the finished value, and resolves to the container', async () => {
    const registry = createRegistry()
      .registerAsync('db', async () => (await tick(), { rows: 1 }))
      .register('users', (c) => ({ db: c.db }))
      .registerAsync('cache', (c) => c.users.db.rows)
    const app = await registry.start()
    expectTypeOf(app.users).toEqualTypeOf<{ db: { rows: number } }>()
    expect([app === untyped(registry), app.users.db === app.db, app.cache]).toEqual([true, true, 1])
  })

  it('builds in registration order, through namespaces that are extended, and keeps the turn of a replaced service', async () => {
    const order: string[] = []
    const step = (name: string) => async () => (await tick(), order.push(name))
    await createRegistry()
      .registerAsync('first', step('replaced'))
      .namespace('a', (ns) =>
        ns
          .registerAsync('x', step('a.x'))
          .namespace('b', (ns) => ns.registerAsync('y', step('a.b.y')))
          .registerAsync('w', step('a.w')),
      )
      .registerAsync('middle', step('middle'))
      .namespace('a', (ns) => ns.registerAsync('z', step('a.z')))
      .registerAsync('gone', step('gone'))
      .registerValue('gone', 0)
      .registerAsync('first', step('first'))
      .start()
    expect(order).toEqual(['first', 'a.x', 'a.b.y', 'a.w', 'middle', 'a.z'])
  })

  it('names an unstarted service, before and during the start', async () => {
    const { opened, open } = gate()
    const registry = jsRegistry()
      .registerAsync('db', () => opened)
      .register('users', (c: Untyped) => c.db)
    expect(thrownBy(() => registry.users)).toMatchObject({ code: 'SERVICE_NOT_STARTED', path: ['users', 'db'] })
    const starting = registry.start()
    await tick()
    expect(() => registry.db).toThrow(ServiceNotStartedError)
    open()
    await starting
    expect(registry.users).toBeUndefined()
  })

  it('reports an async service that needs a later one, or itself', async () => {
    const early = jsRegistry()
      .registerAsync('a', after('b'))
      .registerAsync('b', () => 1)
    expect(await rejectionOf(early.start())).toMatchObject({ code: 'SERVICE_NOT_STARTED', path: ['a', 'b'] })
    const cyclic = jsRegistry()
      .registerAsync('a', after('b'))
      .register('b', (c: Untyped) => c.a)
    expect(await rejectionOf(cyclic.start())).toMatchObject({ code: 'CIRCULAR_DEPENDENCY', path: ['a', 'b', 'a'] })
  })

  it('shares one run among overlapping calls, and later builds only what is new', async () => {
    const factory = vi.fn(async () => (await tick(), {}))
    const registry = createRegistry().registerAsync('db', factory)
    await Promise.all(hundred(() => registry.start()))
    expect((await registry.registerAsync('more', () => 2).start()).more).toBe(2)
    expect(factory).toHaveBeenCalledOnce()
  })

  it('closes the first two when the third fails, and may be tried again', async () => {
    const closed: string[] = []
    const cause = new Error('third')
    const third = vi.fn(async () => 3).mockRejectedValueOnce(cause)
    const registry = createRegistry()
      .registerValue('given', {}, { dispose: () => closed.push('given') })
      .register('earlier', () => closable(closed, 'earlier'))
      .register('helper', () => closable(closed, 'helper'))
      .registerAsync('one', async () => closable(closed, 'one'))
      .namespace('ns', (ns) =>
        ns.registerAsync('two', async (c) => ({ ...closable(closed, 'two'), uses: [c.one, c.helper] })),
      )
      .registerAsync('three', third)
    void untyped(registry).earlier
    const errors = await Promise.all([registry.start(), registry.start()].map(rejectionOf))
    expect(errors).toMatchObject([{ cause, path: ['three'] }, { cause }])
    expect(closed.splice(0)).toEqual(['two', 'helper', 'one'])
    expect(() => untyped(registry).one).toThrow(ServiceNotStartedError)
    await (await registry.start()).dispose()
    expect(closed).toEqual(['two', 'helper', 'one', 'earlier', 'given'])
  })

  it('closes a service whose initializer failed, and reports disposers that fail on the way', async () => {
    const [cause, stuck] = [new Error('init'), new Error('stuck')]
    const registry = createRegistry().registerAsync('db', () => ({ initializeService: () => Promise.reject(cause) }), {
      model: 'singleton_initialize',
      dispose: () => fail(stuck),
    })
    expect(await rejectionOf(registry.start())).toMatchObject({ errors: [stuck], cause: { cause } })
  })

  it('builds every undeferred singleton when eager, and reports all failures together', async () => {
    const built: string[] = []
    const registry = jsRegistry()
    for (const model of ['singleton', 'singleton_deferred', 'prototype', 'scoped', 'multiton']) {
      registry.register(model, () => (built.push(model), closable(built, 'closed')), { model })
    }
    const broken = registry.fork()
    await Promise.all([registry.start(), registry.start({ eager: true })])
    expect(built.splice(0)).toEqual(['singleton'])

    broken
      .register('sync', () => fail(new Error('a')))
      .namespace('ns', (ns: Untyped) => ns.register('lazy', () => Promise.reject(new Error('b'))))
    const error = await rejectionOf(broken.start({ eager: true }))
    expect(error).toBeInstanceOf(AggregateError)
    expect(error.errors).toMatchObject([{ path: ['sync'] }, { path: ['ns.lazy'] }])
    expect(built).toEqual(['singleton', 'closed'])
    await expect(registry.start({ eagre: true })).rejects.toThrow(ArgumentError)
  })

  it("starts a child's ancestors first, unless a factory made the child", async () => {
    const parent = createRegistry()
      .registerAsync('db', async () => 1)
      .registerAsync('plugin', (c) =>
        createContainer(c)
          .registerAsync('inner', async (c) => c.db + 1)
          .start(),
      )
    const child = await createContainer(parent)
      .registerAsync('top', (c) => c.plugin.inner + 1)
      .start()
    expect(child.top).toBe(3)
  })
})
