import { types } from 'node:util'
import { describe, expect, it, vi } from 'vitest'
import {
  ArgumentError,
  CircularDependencyError,
  createContainer,
  createRegistry,
  type PipelineElement,
} from '../src/index.js'
import { Calculator, closable, fail, jsRegistry, thrownBy, tick, type Untyped, untyped } from './support/helpers.js'

const memo: PipelineElement = {
  name: 'memo',
  priority: 100,
  create() {
    let kept: unknown[] = []
    return { call: (request, next) => (kept = kept.length > 0 ? kept : [next()])[0], reset: () => (kept = []) }
  },
}

describe('models', () => {
  const suffixes = [[], ['deferred'], ['initialize'], ['deferred', 'initialize']]
  const models = ['singleton', 'multiton', 'scoped', 'prototype'].flatMap((lifetime) =>
    suffixes.map((rest) => [lifetime, ...rest]),
  )

  it.each(models)('%s %s %s is a list of elements that does what it says', (...parts) => {
    const initializeService = vi.fn()
    const factory = vi.fn(() => ({ ready: true, initializeService }))
    const registry = jsRegistry().register('a', factory, { model: parts.join('_') })
    const scope = registry.createScope()
    expect(registry.pipeline('a').names).toEqual(parts.filter((part) => part !== 'prototype'))
    const service = scope.get('a')
    expect(factory).toHaveBeenCalledTimes(parts.includes('deferred') ? 0 : 1)
    expect(service.ready).toBe(true)
    expect(initializeService).toHaveBeenCalledTimes(parts.includes('initialize') ? 1 : 0)
    expect(scope.get('a') === service).toBe(parts[0] !== 'prototype')
  })

  it.each(['singleton', 'scoped', 'multiton', 'prototype_initialize'])(
    "a plain %s is the factory's own object",
    (model) => {
      const made = new Calculator()
      const registry = jsRegistry()
        .register('a', () => made, { model })
        .register('other', () => ({}))
      registry.intercept('other').doing(() => {})
      expect(registry.createScope().get('a')).toBe(made)
      expect(types.isProxy(made)).toBe(false)
    },
  )
})

describe('pipelines', () => {
  it('puts the higher priority outside, and on a tie the first added', () => {
    const order: string[] = []
    const registry = createRegistry().register('calc', () => new Calculator())
    const pipeline = registry.pipeline('calc').add('initialize')
    for (const [name, priority] of [
      ['first', 0],
      ['second', 0],
      ['outer', 200],
      ['inner', -200],
      ['timed', 10],
    ] as const) {
      pipeline.add(name, (request, next) => (order.push(name), next()), { priority })
    }
    registry.intercept('calc').doing((call, next) => next())
    expect(pipeline.add('deferred').names.join(' ')).toBe(
      'outer singleton deferred timed first second interceptor initialize inner',
    )
    registry.calc.add(1, 1)
    registry.calc.add(1, 1)
    expect(order).toEqual(['outer', 'timed', 'first', 'second', 'inner', 'outer'])
    expect([pipeline.get('timed')?.priority, pipeline.get('singleton')?.priority, pipeline.get('nope')]).toEqual([
      10,
      100,
      undefined,
    ])
  })

  it('holds a change from the next get, however often the service was asked for', () => {
    const registry = createRegistry()
      .register('n', () => 1, { model: 'prototype' })
      .register('one', () => 1)
      .register('user', (c) => c.n + c.one, { model: 'prototype' })
    for (let round = 0; round < 20; round++) expect(registry.user).toBe(2)
    registry.pipeline('n', (p) => p.add('double', (request, next) => next() * 2))
    registry.pipeline('one', (p) => p.add('tenfold', (request, next) => next() * 10, { priority: 101 }))
    expect([registry.n, registry.one, registry.user]).toEqual([2, 10, 12])
  })

  it('gives an element the container that was asked, the point and the arguments', () => {
    const requests: Untyped[] = []
    const parent = createRegistry().register('echo', (c, point, n: number) => n, { model: 'prototype' })
    const child = createContainer(parent)
    const scope = parent.createScope()
    child.pipeline('echo').add('spy', (request, next) => (requests.push(request), next({ ...request, args: [9] })))
    expect([child.get('echo', 1), scope.get('echo', 2)]).toEqual([9, 9])
    expect(requests.map(({ args }) => args)).toEqual([[1], [2]])
    expect([requests[0].container === child, requests[1].container === scope]).toEqual([true, true])
    expect(requests[0].point).toBe(parent.findDefinition('echo'))
  })

  it("lets a user's element cache, with a state for each service and fork", () => {
    const registry = createRegistry().use({ model: 'prototype', elements: [memo] }, (c) =>
      c.register('a', () => ({})).register('b', () => ({})),
    )
    const first = registry.a
    expect([registry.a === first, registry.b === first, registry.fork().a === first]).toEqual([true, false, false])
    registry.pipeline('a').reset('memo')
    expect(registry.a).not.toBe(first)
  })

  it("lets a user's element defer, and retry", () => {
    const factory = vi.fn(() => () => 'built').mockImplementationOnce(() => fail(new Error('flaky')))
    const registry = createRegistry().register('lazy', factory)
    registry
      .pipeline('lazy')
      .add('later', (request, next) => () => next()())
      .add('retry', (request, next) => {
        try {
          return next()
        } catch {
          return next()
        }
      })
    const { lazy } = registry
    expect(factory).not.toHaveBeenCalled()
    expect(lazy()).toBe('built')
  })

  it("sees a cycle across await through a user's cache", async () => {
    const registry = jsRegistry()
      .register('a', async (c: Untyped) => (await tick(), c.b), { model: 'prototype', elements: [memo] })
      .register('b', async (c: Untyped) => (await tick(), c.a), { model: 'prototype', elements: [memo] })
    await expect(registry.a).rejects.toThrow(CircularDependencyError)
  })

  it('resets every kind of cache, and still closes what it forgot', async () => {
    const closed: string[] = []
    const registry = jsRegistry()
    const scope = registry.createScope()
    for (const model of ['singleton', 'multiton', 'scoped']) {
      registry.register(model, () => closable(closed, model), { model })
      const before = scope.get(model)
      expect(scope.get(model)).toBe(before)
      registry.pipeline(model).reset()
      const after = scope.get(model)
      registry.pipeline(model).get(model).reset()
      expect(new Set([before, after, scope.get(model)]).size).toBe(3)
    }
    await registry.dispose()
    expect(closed).toHaveLength(9)
  })

  it('makes a prototype a singleton with the built-in cache', () => {
    const registry = createRegistry().register('a', () => ({}), { model: 'prototype' })
    registry.pipeline('a').add('singleton').add('singleton')
    expect([registry.a === registry.a, registry.pipeline('a').names]).toEqual([true, ['singleton']])
  })

  it.each(['singleton', 'multiton', 'scoped'])('lets an element outside a %s cache retry', async (model) => {
    const closed: string[] = []
    const factory = vi.fn(() => closable(closed, 'second')).mockImplementationOnce(() => fail(new Error('flaky')))
    const registry = jsRegistry()
      .register('a', factory, { model })
      .register('other', () => 1, { model })
    const retry = (_: unknown, next: () => unknown) => {
      try {
        return next()
      } catch {
        return next()
      }
    }
    registry.pipeline('a').add('retry', retry, { priority: 200 })
    const scope = registry.createScope()
    expect([scope.get('a') === scope.get('a'), scope.get('other'), factory.mock.calls.length]).toEqual([true, 1, 2])
    await registry.dispose()
    expect(closed).toEqual(['second'])
  })

  it('lets an element outside a multiton ask for several argument lists', () => {
    const registry = createRegistry().register('list', (c, point, n: number) => [n], { model: 'multiton' })
    registry
      .pipeline('list')
      .add(
        'withNeighbours',
        (request, next) => [...next(), ...next({ ...request, args: [0] }), ...next({ ...request, args: [9] })],
        { priority: 200 },
      )
    expect([registry.list(1), registry.list(2), registry.list(1), registry.list(2)].join(' ')).toBe(
      '1,0,9 2,0,9 1,0,9 2,0,9',
    )
  })

  it("lets an element expire a singleton, which stays the container's to close", async () => {
    const closed: string[] = []
    let expired = false
    const registry = createRegistry().register('a', () => closable(closed, String(expired)))
    registry
      .pipeline('a')
      .add('expire', ({ point }, next) => (expired && point.pipeline.reset('singleton'), next()), { priority: 200 })
    expect(registry.a).toBe(registry.a)
    expired = true
    expect(registry.a.name).toBe('true')
    await registry.dispose()
    expect(closed).toEqual(['true', 'false'])
  })

  it('wraps what an element throws', () => {
    const cause = new Error('element')
    const registry = createRegistry().register('a', () => 1)
    registry.pipeline('a').add('broken', () => fail(cause))
    expect(thrownBy(() => registry.a)).toMatchObject({ code: 'SERVICE_CREATION', cause, path: ['a'] })
  })

  it('refuses bad elements, and changes nothing', () => {
    const registry = createRegistry().register('a', () => ({}))
    const pipeline = untyped(registry.pipeline('a'))
    const { a } = registry
    const call = () => {}
    for (const args of [
      ['nope'],
      [],
      ['', call],
      ['deferred', call],
      ['multiton'],
      ['x', call, { priority: NaN }],
      [{ name: 'x', create: call }],
    ]) {
      expect(() => pipeline.add(...args)).toThrow(ArgumentError)
    }
    expect(() => pipeline.reset('singleton', 'nope')).toThrow(ArgumentError)
    expect(() => registry.pipeline('a', (p) => p.add('deferred').add(untyped('nope')))).toThrow(ArgumentError)
    expect([pipeline.names, registry.a === a]).toEqual([['singleton'], true])
  })
})

describe('initializers', () => {
  class Service {
    log: string[] = []
    initializeService() {
      this.log.push('default')
    }
    warm() {
      this.log.push('warm')
    }
    async connect() {
      await tick()
      this.log.push('connected')
    }
  }

  it('calls initializeService if there is one, or the named method, once', () => {
    const registry = createRegistry()
      .register('a', () => new Service(), { model: 'singleton_initialize' })
      .register('b', () => new Service(), { model: 'singleton_initialize', initMethod: 'warm' })
      .register('none', () => null, { model: 'singleton_initialize' })
    expect([registry.a.log, registry.a.log, registry.b.log, registry.none]).toEqual([
      ['default'],
      ['default'],
      ['warm'],
      null,
    ])
  })

  it('is not intercepted', () => {
    const handler = vi.fn()
    const registry = createRegistry().register('a', () => new Service(), { model: 'singleton_initialize' })
    registry.intercept('a').doing(handler)
    expect(registry.a.log).toEqual(['default'])
    expect(handler).not.toHaveBeenCalled()
  })

  it('initializes what a promise settles to', async () => {
    const registry = createRegistry().register('a', async () => new Service(), { model: 'singleton_initialize' })
    expect((await registry.a).log).toEqual(['default'])
  })

  it('awaits a promise under registerAsync, and refuses it otherwise', async () => {
    const options = { model: 'singleton_initialize', initMethod: 'connect' } as const
    const app = await createRegistry()
      .registerAsync('a', () => new Service(), options)
      .start()
    expect(app.a.log).toEqual(['connected'])
    const registry = jsRegistry().register('a', () => ({ connect: () => Promise.reject(new Error('unseen')) }), options)
    expect(() => registry.a).toThrow(/connect\(\) of "a" returned a promise. Use registerAsync/)
  })

  it('refuses a named method that does not exist', () => {
    const registry = jsRegistry().register('a', () => ({}), { model: 'prototype_initialize', initMethod: 'warm' })
    expect(thrownBy(() => registry.a)).toMatchObject({ code: 'ARGUMENT', path: ['a'] })
  })
})
