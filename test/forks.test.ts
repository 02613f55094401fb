import { describe, expect, it, vi } from 'vitest'
import { createContainer, createRegistry, ServiceNotStartedError } from '../src/index.js'
import { Calculator, closable, untyped } from './support/helpers.js'

describe('forks', () => {
  it.each([true, false])(
    'use a fake database everywhere, and never open the real one (original resolved: %s)',
    async (resolved) => {
      const connect = vi.fn(async () => ({ kind: 'real' }))
      const registry = createRegistry()
        .registerAsync('db', connect)
        .namespace('store', (ns) => ns.register('repository', (c) => ({ db: c.db })))
      const original = resolved ? (await registry.start()).store.repository : undefined
      const fork = registry.fork().registerValue('db', { kind: 'fake' })
      expect((await fork.start()).store.repository.db.kind).toBe('fake')
      expect(connect).toHaveBeenCalledTimes(resolved ? 1 : 0)
      const { repository } = (await registry.start()).store
      expect([repository.db.kind, repository === original]).toEqual(['real', resolved])
    },
  )

  it('need their own start', async () => {
    const app = await createRegistry()
      .registerAsync('db', async () => ({}))
      .start()
    const fork = app.fork()
    expect(() => untyped(fork).db).toThrow(ServiceNotStartedError)
    expect((await fork.start()).db).not.toBe(app.db)
  })

  it('copy namespaces, decorators, pipelines, interceptors and defaults, and share none of them', () => {
    const block = vi.fn()
    const app = createRegistry({ name: 'app' })
      .registerValue('offset', 10)
      .register('n', () => 1)
      .register('n', (c) => c.n + 1)
      .pipeline('n', (p) => p.add('double', (request, next) => next() * 2))
      .namespace('ops', (ns) => (block(), ns.register('calc', () => new Calculator())))
    const interceptor = app
      .intercept('ops.calc')
      .withOptions({ include: ['add'] })
      .with((c) => () => (call, next) => next() + c.offset)
    app.ops.registerValue('later', 1)
    app.use({ dispose: false })
    const fork = app.fork().registerValue('offset', 100)
    interceptor.withOptions({ exclude: ['add'] })
    fork.pipeline('n').add('negate', (request, next) => -next())
    fork.ops.registerValue('extra', 1)

    expect([fork.n, fork.ops.calc.add(1, 1), fork.ops.keys(), fork.defaults, fork.ops.fullname]).toEqual([
      -4,
      102,
      ['calc', 'later', 'extra'],
      { dispose: false },
      'app.ops',
    ])
    expect([app.n, app.ops.calc.add(1, 1), app.ops.keys(), fork.keys()]).toEqual([4, 2, ['calc', 'later'], app.keys()])
    expect(block).toHaveBeenCalledOnce()
  })

  it('close their own instances, and no value of the original', async () => {
    const log: string[] = []
    const app = createRegistry()
      .registerValue('given', {}, { dispose: () => log.push('given') })
      .namespace('ns', (ns) => ns.register('db', () => closable(log, 'db')))
    void app.ns.db
    const fork = app.fork()
    void [fork.ns.db, fork.given]
    await fork.dispose()
    expect(log).toEqual(['db'])
    await app.dispose()
    expect(log).toEqual(['db', 'db', 'given'])
  })

  it('of a child copy its ancestors too', async () => {
    const log: string[] = []
    const parent = createRegistry().register('db', () => ({ ...closable(log, 'db'), ping: (): string => 'real' }))
    const fork = createContainer(parent).fork()
    fork.intercept('db').doing(() => 'fake')
    expect([fork.db.ping(), parent.db.ping()]).toEqual(['fake', 'real'])
    await fork.dispose()
    expect([log, parent.db.name]).toEqual([['db'], 'db'])
  })
})
