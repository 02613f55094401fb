import { describe, expect, it, vi } from 'vitest'
import { ContainerDisposedError, createContainer, createRegistry } from '../src/index.js'
import { closable, fail, gate, jsRegistry, rejectionOf, tick, type Untyped, untyped } from './support/helpers.js'

/** Logs the start and the end of an asynchronous close. */
const slowly = (log: string[], name: string) => async () => {
  log.push(`${name} closing`)
  await tick()
  log.push(`${name} closed`)
}

describe('what is closed', () => {
  it('uses the option, else asyncDispose, else dispose, and false opts out', async () => {
    const log: string[] = []
    const both = (name: string) => () => ({
      ...closable(log, `${name} sync`),
      [Symbol.asyncDispose]: async () => void log.push(`${name} async`),
    })
    {
      await using app = await createRegistry()
        .register('option', both('option'), { dispose: () => log.push('option') })
        .register('symbols', both('symbols'))
        .register('sync', () => closable(log, 'sync'))
        .register('optedOut', both('optedOut'), { dispose: false })
        .register('primitive', () => 0, { dispose: (value) => log.push(`primitive ${value}`) })
        .register('promised', async () => closable(log, 'settled value'))
        .register('strict', () => new Proxy({}, { get: () => fail(new Error('unknown setting')) }))
        .start({ eager: true })
      app.register('unbuilt', both('unbuilt'))
    }
    expect(log).toEqual(['settled value', 'primitive 0', 'sync', 'symbols async', 'option'])
  })

  it('closes each multiton and each replaced instance, but no prototype', async () => {
    const log: string[] = []
    const app = createRegistry()
      .register('table', (c, point, name: string) => closable(log, name), { model: 'multiton' })
      .register('fresh', () => closable(log, 'fresh'), { model: 'prototype' })
      .register('one', () => closable(log, 'old'))
    void [app.table('a'), app.table('b'), app.table('a'), app.fresh, app.one]
    void app.register('one', () => closable(log, 'new')).one
    await app.dispose()
    expect(log).toEqual(['new', 'old', 'b', 'a'])
  })

  it('closes a handed-in value only by its option, asked for or not', async () => {
    const log: string[] = []
    const app = createRegistry()
      .registerValue('borrowed', closable(log, 'borrowed'))
      .registerValue('given', { name: 'given' }, { dispose: ({ name }) => log.push(name) })
      .register('alias', (c) => c.borrowed)
    void app.alias
    await app.dispose()
    expect(log).toEqual(['given'])
  })

  it('does not close what a service merely returns', async () => {
    const log: string[] = []
    const app = jsRegistry()
      .register('db', () => closable(log, 'db'))
      .register('kept', () => closable(log, 'kept'), { dispose: false })
      .register('lazy', () => closable(log, 'lazy'), { model: 'singleton_deferred' })
      .register('watched', () => closable(log, 'watched'))
      .register('promised', async () => closable(log, 'promised'))
      .register('relay', (c: Untyped) => c.db, { model: 'prototype' })
      .namespace('ns', (ns: Untyped) => ns.register('inner', () => closable(log, 'inner')))
      .intercept('watched', (i: Untyped) => i.doing((call: unknown, next: () => unknown) => next()))
    const names = ['db', 'kept', 'lazy', 'watched', 'promised', 'relay', 'ns', 'ns.inner', 'given']
    const aliases = [...names.map((name) => (c: Untyped) => c.get(name)), () => app, () => app.ns, () => scope]
    const scope = app.createScope({ given: closable(log, 'given') })
    for (const [index, alias] of aliases.entries()) {
      await app.register(`alias${index}`, alias, { model: 'scoped' }).findDefinition(`alias${index}`).instance(scope)
    }
    await scope.dispose()
    expect(log).toEqual([])
    await app.dispose()
    expect(log).toEqual(['inner', 'promised', 'watched', 'db'])
  })

  it('gives a disposer the real object, and closes a pooled one each time', async () => {
    const log: string[] = []
    const pooled = closable(log, 'pooled')
    const [made, dispose] = [{ run() {} }, vi.fn()]
    const app = createRegistry()
      .register('connection', () => pooled, { model: 'scoped' })
      .register('wrapped', () => made, { model: 'singleton_deferred', dispose })
      .intercept('wrapped', (i) => i.doing((call, next) => next()))
    for (let round = 0; round < 2; round++) {
      await using scope = app.createScope()
      void scope.connection
    }
    app.wrapped.run()
    await app.dispose()
    expect([log, dispose.mock.calls[0]?.[0] === made]).toEqual([['pooled', 'pooled'], true])
  })

  it('closes only its own part as a namespace or a child', async () => {
    const log: string[] = []
    const app = createRegistry()
      .register('db', () => closable(log, 'db'))
      .namespace('ns', (ns) => ns.register('a', (c) => (c.db, closable(log, 'a'))))
    const child = createContainer(app).register('b', () => closable(log, 'b'))
    void [app.ns.a, child.b, child.db]
    await app.ns.dispose()
    await child.dispose()
    expect([log, app.db.name]).toEqual([['a', 'b'], 'db'])
    for (const closed of [app.ns, child]) expect(() => closed.db).toThrow(ContainerDisposedError)
    await app.dispose()
    expect(log).toEqual(['a', 'b', 'db'])
  })
})

describe.each(['singleton', 'scoped'])('the order of %s disposal', (lifetime) => {
  const cases: [string, (app: Untyped, options: Untyped) => unknown][] = [
    [
      'at once',
      (app, options) =>
        app.register(
          'repo',
          (c: Untyped) =>
            (
              (db) => () =>
                db
            )(c.connection),
          options,
        ),
    ],
    ['lazily', (app, options) => app.register('repo', (c: Untyped) => () => c.connection, options)],
    ['lazily, through a prototype', (app, options) => app.register('repo', (c: Untyped) => c.reader, options)],
    [
      'lazily, through a service with nothing to close',
      (app, options) =>
        app.register(
          'repo',
          (c: Untyped) =>
            (
              (m) => () =>
                m()
            )(c.middle),
          options,
        ),
    ],
    [
      'lazily, from another namespace',
      (app, options) =>
        app.namespace('ns', (ns: Untyped) => ns.register('repo', (c: Untyped) => () => c.store.connection, options)),
    ],
    [
      'as a deferred service',
      (app, options) =>
        app.register(
          'repo',
          (c: Untyped) =>
            (
              (db) => () =>
                db
            )(c.connection),
          { ...options, model: `${lifetime}_deferred` },
        ),
    ],
    [
      'through a stand-in',
      (app, options) =>
        app.register(
          'repo',
          (c: Untyped) =>
            (
              (db) => () =>
                db.real
            )(c.lazyConnection),
          options,
        ),
    ],
    [
      'through a child container',
      (app, options) =>
        app.register(
          'repo',
          (c: Untyped) =>
            (
              (child) => () =>
                child.connection
            )(createContainer(c) as Untyped),
          options,
        ),
    ],
    [
      'on a cycle',
      (app, options) =>
        app
          .register('peer', (c: Untyped) => () => c.repo, { model: lifetime, dispose() {} })
          .register('repo', (c: Untyped) => ((peer) => () => (peer(), c.connection))(c.peer), options),
    ],
  ]

  it.each(cases)(
    'finishes a repository before its connection starts closing, when it reached it %s',
    async (_, addRepository) => {
      const log: string[] = []
      const connection = { model: lifetime, dispose: slowly(log, 'connection') }
      const app = jsRegistry()
        .register('connection', () => ({}), connection)
        .register('lazyConnection', () => ({}), { ...connection, model: `${lifetime}_deferred` })
        .register('reader', (c: Untyped) => () => c.connection, { model: 'prototype' })
        .register('middle', (c: Untyped) => () => c.connection, { model: lifetime })
        .namespace('store', (ns: Untyped) => ns.register('connection', () => ({}), connection))
      addRepository(app, { model: lifetime, dispose: slowly(log, 'repo') })
      const holder = lifetime === 'scoped' ? app.createScope() : app
      holder.get(app.hasKey('ns') ? 'ns.repo' : 'repo')()
      await holder.dispose()
      expect(log).toEqual(['repo closing', 'repo closed', 'connection closing', 'connection closed'])
    },
  )

  it('runs all five disposers when two throw, and returns both errors', async () => {
    const ran: number[] = []
    const errors = [new Error('sync'), new Error('async')]
    const app = jsRegistry()
    const holder = lifetime === 'scoped' ? app.createScope() : app
    for (const n of [1, 2, 3, 4, 5]) {
      const dispose = () => (ran.push(n), n === 4 ? fail(errors[0]) : n === 2 && Promise.reject(errors[1]))
      app.register(`s${n}`, () => n, { model: lifetime, dispose })
      holder.get(`s${n}`)
    }
    const [first, second] = await Promise.all([holder.dispose(), app.dispose()].map(rejectionOf))
    expect(first).toBeInstanceOf(AggregateError)
    expect([first.errors, second.errors, first.message]).toEqual([
      errors,
      errors,
      expect.stringContaining('"s4", "s2"'),
    ])
    await holder.dispose()
    expect(ran).toEqual([5, 4, 3, 2, 1])
  })

  it('awaits a build in flight, lets it finish, and closes it once', async () => {
    const log: string[] = []
    const { opened, open } = gate()
    const app = jsRegistry()
      .register('connection', () => closable(log, 'connection'), { model: lifetime })
      .register('late', async (c: Untyped) => (await opened, c.connection, closable(log, 'late')), { model: lifetime })
      .register('broken', async () => (await opened, fail(new Error('no value'))), { model: lifetime })
    const holder = lifetime === 'scoped' ? app.createScope() : app
    const [late, broken] = [holder.late, rejectionOf(holder.broken)]
    const closing = Promise.all([app.dispose(), app.dispose(), holder.dispose()])
    await tick()
    expect(() => holder.connection).toThrow(ContainerDisposedError)
    open()
    await closing
    expect([log, (await late).name, (await broken).code]).toEqual([['late', 'connection'], 'late', 'SERVICE_CREATION'])
  })

  it('closes an instance whose own factory called dispose()', async () => {
    const log: string[] = []
    let closing: unknown
    const quitter = () => ((closing = holder.dispose()), closable(log, 'quitter'))
    const app = jsRegistry().register('quitter', quitter, { model: lifetime })
    const holder: Untyped = lifetime === 'scoped' ? app.createScope() : app
    void holder.quitter
    await closing
    expect(log).toEqual(['quitter'])
  })

  it('serves a disposer, and closes what that builds', async () => {
    const log: string[] = []
    const app = jsRegistry()
      .register('connection', () => closable(log, 'connection'), { model: lifetime })
      .register('audit', (c: Untyped) => (c.connection, closable(log, 'audit')), { model: lifetime })
      .register('repo', (c: Untyped) => (c.connection, c), {
        model: lifetime,
        dispose: async (c: Untyped) => (holder.get('connection'), await tick(), c.audit, log.push('repo')),
      })
    const holder = lifetime === 'scoped' ? app.createScope() : app
    void holder.repo
    await holder.dispose()
    expect(log).toEqual(['repo', 'audit', 'connection'])
  })
})

describe('disposing a container', () => {
  it('closes open scopes first, the innermost and newest before the others', async () => {
    const log: string[] = []
    const app = createRegistry()
      .declareScope<{ id: string }>()
      .register('unit', (c) => closable(log, c.id), { model: 'scoped' })
      .register('db', () => closable(log, 'db'))
      .namespace('ns')
    const first = app.createScope({ id: 'first' })
    void [first.unit, first.createScope({ id: 'nested' }).unit, app.createScope({ id: 'second' }).unit]
    void [app.ns.createScope({ id: 'of a namespace' }).unit, app.db]
    await app.dispose()
    expect(log).toEqual(['of a namespace', 'second', 'nested', 'first', 'db'])
  })

  it('closes a scope that gets its first closable service during the disposal, before what that needs', async () => {
    const log: string[] = []
    const app = jsRegistry()
      .register('db', () => closable(log, 'db'))
      .register('unit', (c: Untyped) => (c.db, closable(log, 'unit')), { model: 'scoped' })
      .register('job', (c: Untyped) => () => c.unit, { model: 'scoped' })
      .register('queue', () => [], { dispose: (jobs: (() => void)[]) => jobs.forEach((job) => job()) })
    void app.db
    app.queue.push(app.createScope().job)
    await app.dispose()
    expect(log).toEqual(['unit', 'db'])
  })

  it('refuses everything afterwards, however warm', async () => {
    const app = createRegistry()
      .registerValue('value', 1)
      .register('one', () => 1)
      .register('fresh', (c) => ({ c, one: c.one }), { model: 'prototype' })
      .register('unit', (c) => ({ c, one: c.one }), { model: 'scoped' })
      .namespace('ns', (ns) => ns.register('inner', () => 1))
    const [scope, child, { ns }] = [app.createScope({ value: 2 }), createContainer(app), app]
    const requests = [
      () => app.get('value'),
      () => app.one,
      () => app.get('fresh'),
      () => app.get('ns.inner'),
      () => ns.inner,
      () => child.one,
    ]
    requests.push(
      () => scope.value,
      () => scope.unit.one,
      () => kept.c.one,
      () => kept.c.value,
    )
    let kept = app.fresh
    for (let round = 0; round < 20; round++) {
      kept = app.fresh
      for (const request of requests) request()
    }
    await app.dispose()
    for (const request of [
      ...requests,
      () => app.createScope(),
      () => scope.createScope(),
      () => app.registerValue('more', 1),
    ]) {
      expect(request).toThrow(ContainerDisposedError)
    }
    await expect(app.start()).rejects.toThrow(ContainerDisposedError)
  })

  it("refuses a closed scope's services, also through a kept c and a nested scope", async () => {
    const app = createRegistry()
      .register('one', () => 1)
      .register('unit', (c) => ({ c, one: c.one }), { model: 'scoped' })
    for (let round = 0; round < 20; round++) {
      const scope = app.createScope()
      const [nested, { c }] = [scope.createScope(), scope.unit]
      void nested.unit
      await scope.dispose()
      for (const request of [() => scope.get('unit'), () => scope.one, () => c.one, () => nested.get('unit')])
        expect(request).toThrow(ContainerDisposedError)
    }
    expect(app.one).toBe(1)
  })

  it('ends a start that is under way', async () => {
    const log: string[] = []
    const { opened, open } = gate()
    const second = vi.fn()
    const registry = createRegistry()
      .registerAsync('first', async () => (await opened, closable(log, 'first')))
      .registerAsync('second', second)
    const starting = rejectionOf(registry.start())
    await tick()
    const closing = registry.dispose()
    open()
    await closing
    expect([(await starting).code, log, second.mock.calls]).toEqual(['CONTAINER_DISPOSED', ['first'], []])
  })

  it('orders a long lazy chain', async () => {
    const log: number[] = []
    const app = jsRegistry()
    const numbers = Array.from({ length: 20_000 }, (_, n) => n)
    for (const n of numbers)
      app.register(`s${n}`, (c: Untyped) => () => c.get(`s${n + 1}`), { dispose: () => log.push(n) })
    let service = untyped(app).s0
    for (let n = 1; n < numbers.length; n++) service = service()
    await app.dispose()
    expect(log).toEqual(numbers)
  })
})
