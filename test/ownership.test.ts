import { describe, expect, it, vi } from 'vitest'
import { ArgumentError, ContainerDisposedError } from '../src/index.js'
import { closable, collectGarbage, fail, gate, rejectionOf, type Untyped } from './support/helpers.js'
import { type Factory, type Loose, looseChild, looseRegistry, passThrough } from './support/loose.js'
import { idle, outcomeOf } from './support/promises.js'

const scoped = { model: 'scoped' }
const prototype = { model: 'prototype' }

describe.each(['scoped', 'singleton'])("a %s service that returns a prototype's instance", (model) => {
  const cases: [string, (app: Loose, make: () => object) => unknown][] = [
    ['bare', (app, make) => app.register('conn', make, prototype)],
    ['intercepted', (app, make) => app.register('conn', make, prototype).intercept('conn', passThrough)],
    ['promised', (app, make) => app.register('conn', async () => make(), prototype)],
    [
      'promised and intercepted',
      (app, make) => app.register('conn', async () => make(), prototype).intercept('conn', passThrough),
    ],
    ['behind a stand-in', (app, make) => app.register('conn', make, { model: 'prototype_deferred' })],
    [
      'intercepted at each of two prototypes',
      (app, make) =>
        app
          .register('raw', make, prototype)
          .register('conn', (c) => c.raw, prototype)
          .intercept('raw', passThrough)
          .intercept('conn', passThrough),
    ],
  ]

  it.each(cases)('closes it once when it is %s', async (_, addConnection) => {
    const log: string[] = []
    const app = looseRegistry()
    addConnection(app, () => closable(log, 'conn'))
    app.register('tx', (c) => c.conn, { model }).register('alias', (c) => c.tx, scoped)
    const scope = app.createScope()
    expect([(await scope.tx).name, (await scope.alias).name]).toEqual(['conn', 'conn'])
    await scope.dispose()
    expect(log).toEqual(model === 'scoped' ? ['conn'] : [])
    await app.dispose()
    expect(log).toEqual(['conn'])
  })

  it('does not build a stand-in in order to close it', async () => {
    const factory = vi.fn(() => closable([], 'conn'))
    const app = looseRegistry()
      .register('conn', factory, { model: 'prototype_deferred' })
      .register('tx', (c) => c.conn, { model })
    void app.createScope().tx
    await app.dispose()
    expect(factory).not.toHaveBeenCalled()
  })

  it('gives its disposer the real object behind an interceptor', async () => {
    const [made, dispose] = [closable([], 'conn'), vi.fn()]
    const app = looseRegistry()
      .register('conn', () => made, prototype)
      .register('tx', (c) => c.conn, { model, dispose })
      .intercept('conn', passThrough)
    void app.createScope().tx
    await app.dispose()
    expect(dispose.mock.calls.map(([given]) => given === made)).toEqual([true])
  })
})

describe('an object that was handed in', () => {
  const readers: [string, Factory][] = [
    ['returns it', (c) => c.pool],
    ['awaits it', async (c) => await c.pool],
    ['chains on it', (c) => Promise.resolve(c.pool).then((pool) => pool)],
    ['has it from a prototype', (c) => c.relay],
  ]

  describe.each(readers)('is not closed by a service that %s', (_, read) => {
    const withReaders = (app: Loose) =>
      app
        .register('relay', async (c) => c.pool, prototype)
        .register('db', read, scoped)
        .register('shared', read)

    async function useAndClose(app: Loose, values?: object) {
      for (let round = 0; round < 2; round++) {
        await using scope = app.createScope(values)
        expect((await scope.db).name).toBe('pool')
      }
      if (!values) await app.shared
      await app.dispose()
    }

    it.each(['bare', 'intercepted'])('when it is a promise from registerValue, %s', async (form) => {
      const log: string[] = []
      const app = withReaders(looseRegistry().registerValue('pool', Promise.resolve(closable(log, 'pool'))))
      if (form === 'intercepted') app.intercept('pool', passThrough)
      await useAndClose(app)
      expect(log).toEqual([])
    })

    it("when it is a promise among a scope's values", async () => {
      const log: string[] = []
      await useAndClose(withReaders(looseRegistry()), { pool: Promise.resolve(closable(log, 'pool')) })
      expect(log).toEqual([])
    })

    it('when it is a promise that a parent or the original of a fork holds', async () => {
      const log: string[] = []
      const original = looseRegistry().registerValue('pool', Promise.resolve(closable(log, 'pool')))
      await useAndClose(withReaders(looseChild(original)))
      await useAndClose(withReaders(original.fork()))
      expect(log).toEqual([])
    })

    it('when it is an intercepted value', async () => {
      const log: string[] = []
      const app = looseRegistry().registerValue('pool', closable(log, 'pool')).intercept('pool', passThrough)
      await useAndClose(withReaders(app))
      expect(log).toEqual([])
    })
  })

  it('is not closed by a fork after the original was disposed', async () => {
    const log: string[] = []
    const original = looseRegistry()
      .registerValue('pool', closable(log, 'pool'))
      .register('db', (c) => c.pool)
    const fork = original.fork()
    await original.dispose()
    void fork.db
    await fork.dispose()
    expect(log).toEqual([])
  })
})

describe('one container and another', () => {
  const quiet = { debug() {}, info() {}, warn() {}, error() {} }
  const logCalls = (interceptor: Untyped) => interceptor.with((c: Untyped) => c.loggingInterceptor)

  it.each(['prototype', 'scoped', 'singleton', 'singleton_deferred'])(
    "leave a parent's %s working after the child that intercepted it is disposed",
    async (model) => {
      const parent = looseRegistry({ logger: quiet }).register('calc', () => ({ one: () => 1 }), { model })
      await looseChild(parent).intercept('calc', logCalls).dispose()
      expect(parent.createScope().calc.one()).toBe(1)
    },
  )

  it("leave a parent's service working when the disposed child had the interceptor's factory", async () => {
    const parent = looseRegistry().register('calc', () => ({ one: () => 1 }), prototype)
    const child = looseChild(parent)
      .register('passing', () => () => (call: unknown, next: () => unknown) => next())
      .intercept('calc', (interceptor: Untyped) => interceptor.with((c: Untyped) => c.passing))
    const held = child.calc
    await child.dispose()
    expect([parent.calc.one(), held.one(), parent.fork().calc.one()]).toEqual([1, 1, 1])
  })

  it("leave a parent's service working after a namespace that intercepted it is disposed", async () => {
    const parent = looseRegistry({ logger: quiet })
      .register('calc', () => ({ one: () => 1 }), prototype)
      .namespace('ns', (ns) => ns.intercept('calc', logCalls))
    await parent.ns.dispose()
    expect(parent.calc.one()).toBe(1)
  })

  it.each<[string, (app: Loose, shared: object) => unknown]>([
    ['held as a value', (app, shared) => app.registerValue('shared', shared).shared],
    ['held as a value that it never read', (app, shared) => app.registerValue('shared', shared)],
    ['held as a value and replaced', (app, shared) => app.registerValue('shared', shared).registerValue('shared', 0)],
    ['held as a promised value', (app, shared) => app.registerValue('shared', Promise.resolve(shared)).shared],
    ['gave to a scope', (app, shared) => app.register('alias', (c) => c.shared, scoped).createScope({ shared }).alias],
    ['built with dispose: false', (app, shared) => app.register('shared', () => shared, { dispose: false }).shared],
  ])('let a registry close an object that a disposed one %s', async (_, use) => {
    const log: string[] = []
    const [shared, first] = [closable(log, 'shared'), looseRegistry()]
    await use(first, shared)
    await first.dispose()
    const second = looseRegistry().register('built', () => shared)
    void second.built
    await second.dispose()
    expect(log).toEqual(['shared'])
  })

  it('leave an object to the open registry that built it', async () => {
    const log: string[] = []
    const first = looseRegistry().register('db', () => closable(log, 'db'))
    await looseRegistry().registerValue('lent', first.db).dispose()
    const second = looseRegistry().register('borrowed', () => first.db)
    void second.borrowed
    await second.dispose()
    expect(log).toEqual([])
    await first.dispose()
    expect(log).toEqual(['db'])
  })
})

describe.each(['singleton', 'scoped'])('a %s build that is in flight at dispose()', (model) => {
  it('closes after the service that holds its promise', async () => {
    const log: string[] = []
    const { opened, open } = gate()
    const app = looseRegistry()
      .register('db', async () => (await opened, closable(log, 'db')), { model })
      .register('repo', (c) => ({ ...closable(log, 'repo'), db: c.db }), { model })
    void app.createScope().repo
    const closing = app.dispose()
    await idle()
    open()
    await closing
    expect(log).toEqual(['repo', 'db'])
  })
})

describe('an async prototype in flight', () => {
  it.each(['container', 'scope', 'scope, when the container closes', 'namespace', 'singleton'])(
    'is awaited, and its c still works (asked through a %s)',
    async (asker) => {
      const log: string[] = []
      const { opened, open } = gate()
      const job: Factory = async (c) => (await opened, log.push(`used ${c.db.name}`), closable(log, 'job'))
      const app = looseRegistry()
        .register('db', () => closable(log, 'db'), { model: asker.startsWith('scope') ? 'scoped' : 'singleton' })
        .register('job', job, prototype)
        .register('holder', (c) => ({ job: c.job }))
        .namespace('ns', (ns) => ns.register('job', job, prototype))
      const scope = app.createScope()
      const from =
        asker === 'namespace' ? app.ns : asker === 'singleton' ? app.holder : asker === 'container' ? app : scope
      const building = await outcomeOf(from.job)
      const closing = await outcomeOf((asker === 'scope' ? scope : app).dispose())
      const stateBefore = closing.state
      open()
      await idle()
      expect([stateBefore, closing.state, building.state]).toEqual(['pending', 'fulfilled', 'fulfilled'])
      expect(log).toEqual(['used db', 'db'])
    },
  )

  it('rejects for its caller alone', async () => {
    const { opened, open } = gate()
    const app = looseRegistry().register('job', async () => (await opened, fail(new Error('late'))), prototype)
    const [job, closing] = [rejectionOf(app.job), app.dispose()]
    open()
    await expect(closing).resolves.toBeUndefined()
    expect(await job).toMatchObject({ code: 'SERVICE_CREATION', cause: { message: 'late' } })
  })
})

describe('an owned child', () => {
  const owned = { owned: true }

  it('takes its name from the options', () => {
    const app = looseRegistry({ name: 'app' })
    expect([looseChild(app, { name: 'phase', owned: true }).fullname, looseChild(app, owned).name]).toEqual([
      'app.phase',
      '',
    ])
  })

  it('closes with its parent, before what it depends on, and so do its own children and scopes', async () => {
    const log: string[] = []
    const app = looseRegistry().register('db', () => closable(log, 'db'))
    const child = looseChild(app, owned).register('repo', (c) => ({ ...closable(log, 'repo'), db: () => c.db }))
    const grandchild = looseChild(child, owned)
      .register('job', (c) => (c.repo, closable(log, 'job')))
      .register('unit', (c) => (c.job, closable(log, 'unit')), scoped)
    void grandchild.createScope().unit
    child.repo.db()
    await app.dispose()
    expect(log).toEqual(['unit', 'job', 'repo', 'db'])
    for (const closed of [child, grandchild]) expect(() => closed.get('repo')).toThrow(ContainerDisposedError)
  })

  it.each([{ owned: false }, { name: 'child' }, 'child', undefined])('is not what %o makes', async (options) => {
    const log: string[] = []
    const app = looseRegistry()
    void looseChild(app, options).register('repo', () => closable(log, 'repo')).repo
    await app.dispose()
    expect(log).toEqual([])
  })

  it('may close first, and its parent waits for that', async () => {
    const log: string[] = []
    const { opened, open } = gate()
    const app = looseRegistry().register('db', () => closable(log, 'db'))
    const child = looseChild(app, owned).register('repo', (c) => [c.db], {
      dispose: async () => (await opened, log.push('repo')),
    })
    void child.repo
    const closing = Promise.all([child.dispose(), app.dispose()])
    await idle()
    open()
    await closing
    expect(log).toEqual(['repo', 'db'])
  })

  it("reports its failures to its parent's dispose()", async () => {
    const [app, error] = [looseRegistry(), new Error('stuck')]
    looseChild(app, { name: 'phase', owned: true }).registerValue('repo', {}, { dispose: () => fail(error) })
    expect(await rejectionOf(app.dispose())).toMatchObject({
      errors: [error],
      message: expect.stringContaining('phase.repo'),
    })
  })

  it('is stopped before its parent closes anything', async () => {
    const log: string[] = []
    const app = looseRegistry().register('unit', () => closable(log, 'unit'), scoped)
    looseChild(app, owned).registerValue(
      'server',
      {},
      { stop: () => log.push(`stop sees ${app.createScope().unit.name}`) },
    )
    await app.dispose()
    expect(log).toEqual(['stop sees unit', 'unit'])
  })

  it('closes with the scope of the factory that made it from its c', async () => {
    const log: string[] = []
    const app = looseRegistry()
      .register('tx', () => closable(log, 'tx'), scoped)
      .register('job', (c) => [looseChild(c, owned).register('step', () => closable(log, 'step')).step, c.tx], scoped)
    const scope = app.createScope()
    void scope.job
    await scope.dispose()
    expect(log.toSorted()).toEqual(['step', 'tx'])
  })

  it('is closed once when a factory also returns it', async () => {
    const log: string[] = []
    const app = looseRegistry().register('phase', (c) => looseChild(c, owned).register('a', () => closable(log, 'a')))
    void app.phase.a
    await app.dispose()
    expect(log).toEqual(['a'])
  })

  it('is closed when the start whose factory made it fails', async () => {
    const log: string[] = []
    const app = looseRegistry()
      .registerAsync('plugin', (c) => [looseChild(c, owned).register('conn', () => closable(log, 'conn')).conn])
      .registerAsync('broken', () => fail(new Error('down')))
    await rejectionOf(app.start())
    expect(log).toEqual(['conn'])
  })

  it('is forgotten once closed', async () => {
    const app = looseRegistry().register('db', () => closable([], 'db'))
    const runPhase = async () => {
      const child = looseChild(app, owned).register('repo', (c) => (c.db, closable([], 'repo')))
      const references = [new WeakRef(child), new WeakRef(child.repo)]
      await child.dispose()
      return references
    }
    const references = [await runPhase(), await runPhase(), await runPhase()].flat()
    await collectGarbage()
    expect([references.filter((reference) => reference.deref()).length, app.db.name]).toEqual([0, 'db'])
  })

  it("is left out of its parent's forks", async () => {
    const log: string[] = []
    const app = looseRegistry()
    void looseChild(app, owned).register('repo', () => closable(log, 'repo')).repo
    await app.fork().dispose()
    expect(log).toEqual([])
  })

  it('needs an open parent and good options', async () => {
    const app = looseRegistry()
    for (const options of [{ owned: 'yes' }, { onwed: true }, { name: 1 }]) {
      expect(() => looseChild(app, options)).toThrow(ArgumentError)
    }
    expect(() => looseChild(null, owned)).toThrow(ArgumentError)
    await app.dispose()
    expect(() => looseChild(app, owned)).toThrow(ContainerDisposedError)
  })
})

describe('an owned prototype', () => {
  it.each(['conn', 'wrapper'])('closes with the child of a kept c that asked for %s', async (name) => {
    const close = vi.fn()
    const app = looseRegistry()
      .register('conn', () => ({}), { ...prototype, owned: true, dispose: close })
      .register('wrapper', (c) => [c.conn], prototype)
      .register('jobs', (c) => () => looseChild(c, { owned: true }).register('work', (c) => [c.get(name)]))
    const child = app.jobs()
    void child.work
    await child.dispose()
    expect(close).toHaveBeenCalledOnce()
  })

  const owned = { model: 'prototype', owned: true }
  const withConnections = (log: string[]) =>
    looseRegistry().register('conn', (c, point, name) => closable(log, name), owned)

  it('closes each instance with the scope or container that asked, the newest first', async () => {
    const log: string[] = []
    const app = withConnections(log)
    const [scope, child] = [app.createScope(), looseChild(app)]
    void [app.get('conn', 'app'), scope.get('conn', 'first'), child.get('conn', 'child'), scope.get('conn', 'second')]
    await scope.dispose()
    expect(log.splice(0)).toEqual(['second', 'first'])
    await child.dispose()
    expect(log.splice(0)).toEqual(['child'])
    await app.dispose()
    expect(log).toEqual(['app'])
  })

  it('lives as long as the service that it was made for, whichever scope asked', async () => {
    const log: string[] = []
    const app = withConnections(log)
      .register('relay', (c, point, name) => [c.get('conn', name)], prototype)
      .register('pool', (c) => (c.get('relay', 'of pool'), closable(log, 'pool')))
      .register('tx', (c) => (c.pool, c.get('relay', 'of tx'), closable(log, 'tx')), scoped)
    const scope = app.createScope()
    void scope.tx
    await scope.dispose()
    expect(log.splice(0)).toEqual(['tx', 'of tx'])
    await app.dispose()
    expect(log).toEqual(['pool', 'of pool'])
  })

  it('closes after a service that reached it late, and before what it reached late', async () => {
    const log: string[] = []
    const app = looseRegistry()
      .register('db', () => closable(log, 'db'))
      .register('conn', (c) => ({ ...closable(log, 'conn'), db: () => c.db }), owned)
      .register('repo', (c) => ({ ...closable(log, 'repo'), conn: () => c.conn }))
    app.repo.conn().db()
    await app.dispose()
    expect(log).toEqual(['repo', 'conn', 'db'])
  })

  it.each(['bare', 'intercepted', 'promised'])('is closed once when a service returns it %s', async (form) => {
    const log: string[] = []
    const make = () => closable(log, 'conn')
    const app = looseRegistry()
      .register('conn', form === 'promised' ? async () => make() : make, owned)
      .register('tx', (c) => c.conn, scoped)
    if (form === 'intercepted') app.intercept('conn', passThrough)
    await app.createScope().tx
    await app.dispose()
    expect(log).toEqual(['conn'])
  })

  it('uses its dispose option, also on an instance that is still in flight', async () => {
    const [{ opened, open }, close] = [gate(), vi.fn()]
    const scope = looseRegistry()
      .register('conn', async () => (await opened, { close }), { ...owned, dispose: 'close' })
      .createScope()
    void [scope.conn, scope.conn]
    const closing = scope.dispose()
    open()
    await closing
    expect(close).toHaveBeenCalledTimes(2)
  })

  it('may be a default, which services of other lifetimes ignore', async () => {
    const log: string[] = []
    const app = looseRegistry().use({ owned: true }, (c) =>
      c.register('conn', () => closable(log, 'conn'), prototype).register('db', () => closable(log, 'db')),
    )
    void [app.db, app.conn]
    await app.dispose()
    expect(log).toEqual(['conn', 'db'])
  })

  it('is refused as anything but a boolean on a prototype', () => {
    const app = looseRegistry()
    expect(() => app.register('a', () => 1, { model: 'prototype', owned: 'yes' })).toThrow(ArgumentError)
    expect(() => app.register('a', () => 1, { owned: true })).toThrow(ArgumentError)
    expect(() => app.registerValue('a', 1, { owned: true })).toThrow(ArgumentError)
    expect(app.keys()).toEqual([])
  })
})

describe('a scoped service that returns a part of a singleton', () => {
  it.each([
    ['closes that part with its scope', undefined, ['file']],
    ['leaves it open with dispose: false', false, []],
  ])('%s', async (_, dispose, closed) => {
    const log: string[] = []
    const scope = looseRegistry()
      .register('store', () => ({ file: closable(log, 'file') }))
      .register('file', (c) => c.store.file, { ...scoped, dispose })
      .createScope()
    void scope.file
    await scope.dispose()
    expect(log).toEqual(closed)
  })
})

describe("a shared value with a dispose option in a namespace's block", () => {
  function setUp(method: string) {
    const [pool, dispose] = [{}, vi.fn()]
    const app = looseRegistry()[method]('infra', (inner: Untyped) =>
      (method === 'namespace' ? inner : inner.container).registerValue('pool', pool, { dispose }),
    )
    return { app, dispose }
  }

  it('is closed by a fork that is the first to open the namespace', async () => {
    const { app, dispose } = setUp('namespace')
    const fork = app.fork()
    void fork.infra.pool
    await fork.dispose()
    expect(dispose).toHaveBeenCalledOnce()
  })

  it('is not closed if nobody opens the namespace', async () => {
    const { app, dispose } = setUp('namespace')
    await app.dispose()
    expect(dispose).not.toHaveBeenCalled()
  })

  it('is closed by the original alone if namespaceDefine runs the block', async () => {
    const { app, dispose } = setUp('namespaceDefine')
    const fork = app.fork()
    void fork.infra.pool
    await fork.dispose()
    expect(dispose).not.toHaveBeenCalled()
    await app.dispose()
    expect(dispose).toHaveBeenCalledOnce()
  })
})
