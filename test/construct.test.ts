import { describe, expect, it, vi } from 'vitest'
import {
  ArgumentError,
  construct,
  type Container,
  createContainer,
  createRegistry,
  describeGraph,
  type Group,
  membersOf,
} from '../src/index.js'
import { jsRegistry, thrownBy, untyped } from './support/helpers.js'

class Db {
  readonly kind: string = 'db'
}
class Orders {
  constructor(
    readonly db: Db,
    readonly limit?: number,
  ) {}
}
class Mailer {
  static inject = ['config.host', 'db'] as const
  constructor(
    readonly host: string,
    readonly db: Db,
  ) {}
}
class Received {
  readonly args: unknown[]
  constructor(...args: unknown[]) {
    this.args = args
  }
}

const base = () =>
  createRegistry()
    .register('db', construct(Db))
    .registerValue('limit', 5)
    .namespace('config', (config) => config.registerValue('host', 'smtp'))

const jsConstruct = untyped(construct)

describe('construct', () => {
  it('gives a class the services of its names and paths, and builds nothing before it is asked', () => {
    const app = base().register('orders', construct(Orders, 'db', 'limit'))
    expect(describeGraph(app).services.at(-1)?.dependencies).toEqual([])
    expect(app.orders).toStrictEqual(new Orders(app.db, 5))
    expect(app.orders.db).toBe(app.db)
    expect(describeGraph(app).services.at(-1)?.dependencies).toEqual(['db', 'limit'])
  })

  it.each([0, 1, 2, 3, 4, 9])('passes exactly %d arguments, in order', (count) => {
    const names = Array.from({ length: count }, (_, index) => `name${index}`)
    const app = jsRegistry().register('received', jsConstruct(Received, ...names))
    for (const name of names) app.registerValue(name, name)
    expect(app.received.args).toEqual(names)
  })

  it('uses static inject, an inherited one too, unless it is given names', () => {
    class Urgent extends Mailer {}
    const app = base()
      .registerValue('other', 'relay')
      .define({ mailer: construct(Mailer), urgent: construct(Urgent), relay: construct(Mailer, 'other', 'db') })
    expect([app.mailer.host, app.urgent.host, app.relay.host]).toEqual(['smtp', 'smtp', 'relay'])
    expect(app.urgent).toBeInstanceOf(Urgent)
  })

  it('leaves out an optional parameter', () => {
    const app = base().define({ short: construct(Orders, 'db'), explicit: construct(Orders, 'db', undefined) })
    expect([app.short.limit, app.explicit.limit]).toEqual([undefined, undefined])
  })

  it('works in an async service, a builder, a module, a namespace and a group', async () => {
    const module = (app: Container<{ db: Db; all: Group<Orders> }>) =>
      app.namespace('all', (all) => all.register('first', construct(Orders, 'db')))
    const app = await base()
      .declare<{ all: Group<Orders> }>()
      .declare<'built'>()
      .require(module)
      .registerAsync('started', construct(Orders, 'db'))
      .define((b) => b.built(construct(Orders, 'db')))
      .namespace('inner', (inner) => inner.register('db', construct(Db)).register('orders', construct(Orders, 'db')))
      .start()
    for (const orders of [app.started, app.built, ...membersOf(app.all).values()]) expect(orders.db).toBe(app.db)
    expect(membersOf(app.all).size).toBe(1)
    expect(app.inner.orders.db).toBe(app.inner.db)
    expect(app.inner.db).not.toBe(app.db)
  })

  it('reads the fakes of a fork, and the services of a parent', () => {
    const app = base().register('orders', construct(Orders, 'db'))
    const fake = { kind: 'fake' }
    expect(app.fork().registerValue('db', fake).orders.db).toBe(fake)
    expect(createContainer(app).register('more', construct(Orders, 'db')).more.db).toBe(app.orders.db)
  })

  it('reads scope values and overrides, and has each scope close its instance', async () => {
    const closed: string[] = []
    class Session {
      constructor(
        readonly user: string,
        readonly db: Db,
      ) {}
      [Symbol.dispose]() {
        closed.push(this.user)
      }
    }
    const app = base()
      .declareScope<{ user: string }>()
      .register('session', construct(Session, 'user', 'db'), { model: 'scoped' })
    const [ann, bob] = [app.createScope({ user: 'ann' }), app.createScope({ user: 'bob', db: { kind: 'own' } })]
    expect([ann.session.db.kind, bob.session.db.kind]).toEqual(['db', 'own'])
    await bob.dispose()
    expect(closed).toEqual(['bob'])
  })

  it('goes through the pipeline of every model', () => {
    const steps: string[] = []
    class Cache {
      constructor() {
        steps.push('built')
      }
      warm() {
        steps.push('warmed')
      }
      read() {}
    }
    const app = createRegistry()
      .register('lazy', construct(Cache), { model: 'singleton_deferred_initialize', initMethod: 'warm' })
      .register('fresh', construct(Db), { model: 'prototype' })
    const { lazy } = app
    expect(steps).toEqual([])
    lazy.read()
    expect(steps).toEqual(['built', 'warmed'])
    expect(app.fresh).not.toBe(app.fresh)
  })

  it('decorates the service that it replaces', () => {
    class Logged extends Db {
      constructor(readonly inner: Db) {
        super()
      }
    }
    expect(base().register('db', construct(Logged, 'db')).db).toStrictEqual(new Logged(new Db()))
  })

  it('makes a factory that can be kept, shared, wrapped and called', () => {
    const factory = construct(Orders, 'db')
    const spy = vi.fn(factory)
    const [first, second] = [base().register('orders', factory), base().register('orders', spy)]
    expect(first.orders.db).toBe(first.db)
    expect(second.orders.db).toBe(second.db)
    expect(spy).toHaveBeenCalledOnce()
    expect(factory(first).db).toBe(first.db)
  })

  it('reads a service whose name is a member of containers', () => {
    expect(
      base()
        .registerValue('keys', 3)
        .register('orders', construct(Orders, 'db', 'keys')).orders.limit,
    ).toBe(3)
  })
})

describe('construct, from JavaScript', () => {
  const withInject = (inject: unknown) => Object.assign(class Service {}, { inject })

  it.each([
    ['an arrow function', [() => ({})], 'The first argument of construct() must be a class, not a function.'],
    ['an instance', [new Db()], 'must be a class, not an object.'],
    ['a class that a cycle of imports left undefined', [undefined, 'db'], 'must be a class, not undefined.'],
    ['a class for a name', [Orders, Db], 'Each name in construct() must be a service name, not a function.'],
    ['a list of names', [Orders, ['db']], 'not an array.'],
    ['an empty name', [Orders, ''], 'not "".'],
    ['an inject that is no list', [withInject('db')], 'The static inject of Service must be a list of service names'],
    ['an inject with a class', [withInject([Db])], 'Each item in the static inject of Service must be a service name'],
  ])('refuses %s at the call', (_, args, message) => {
    const error = thrownBy(() => jsConstruct(...args))
    expect(error).toBeInstanceOf(ArgumentError)
    expect(error.message).toContain(message)
  })

  it.each([
    ['bd', 'SERVICE_NOT_FOUND', 'Did you mean "db"?'],
    ['config.hots', 'SERVICE_NOT_FOUND', 'Did you mean "host"?'],
    ['session', 'SCOPE_REQUIRED', 'Make "received" scoped'],
    ['logFor', 'ARGUMENT', 'takes arguments, so write a factory'],
    ['config.table', 'ARGUMENT', 'takes arguments, so write a factory'],
  ])('reports the name %s with its path', (name, code, advice) => {
    const app = untyped(base())
      .register('session', () => 1, { model: 'scoped' })
      .namespace('config', (config: Container) => config.register('table', () => 1, { model: 'multiton' }))
      .register('received', jsConstruct(Received, name))
    const error = thrownBy(() => app.createScope().received)
    expect([error.code, error.path]).toEqual([code, ['received', name]])
    expect(error.message).toContain(advice)
  })

  it('finds a cycle', () => {
    const app = jsRegistry().define(
      { a: jsConstruct(Received, 'b'), b: jsConstruct(Received, 'a') },
      { model: 'prototype' },
    )
    expect(thrownBy(() => app.a)).toMatchObject({ code: 'CIRCULAR_DEPENDENCY', path: ['a', 'b', 'a'] })
  })
})
