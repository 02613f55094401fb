// What each library does when it runs.
import { setImmediate, setTimeout } from 'node:timers/promises'
import { Container as InferDI } from '@inferdi/inferdi'
import { asClass, asFunction, createContainer } from 'awilix'
import { Container as Inversify, decorate, inject, injectable } from 'inversify'
import { createInjector, Scope } from 'typed-inject'
import { construct, createRegistry, membersOf } from '../../dist/index.js'
import { refuses } from './compile-time.js'

/** Whether `action` throws an error that matches. Any other error is a fault in the probe. */
function throws(pattern, action) {
  try {
    action()
    return false
  } catch (error) {
    if (pattern.test(error.message)) return true
    throw error
  }
}

export const capturedScope = {
  'typed-needle': (library) =>
    refuses(
      library,
      `createRegistry().register('db', () => new Db(), { model: 'scoped' })
        .register('users', (c) => new Users(c.db), { model: '«scoped|singleton»' })`,
    ) && 'compile error',
  awilix() {
    const capture = (options) => () =>
      createContainer(options)
        .register({ db: asFunction(() => ({})).scoped(), users: asFunction(({ db }) => ({ db })).singleton() })
        .createScope().cradle.users
    if (throws(/shorter lifetime/, capture({}))) return 'throws'
    return throws(/shorter lifetime/, capture({ strict: true })) ? 'throws if `strict`' : 'allowed'
  },
  inversify() {
    const app = new Inversify()
    app
      .bind('db')
      .toResolvedValue(() => ({}))
      .inRequestScope()
    app
      .bind('users')
      .toResolvedValue((db) => ({ db }), ['db'])
      .inSingletonScope()
    return throws(/scope/i, () => app.get('users')) ? 'throws' : 'allowed'
  },
  'typed-inject': () => Object.keys(Scope).filter(isNaN).sort().join() === 'Singleton,Transient' && 'no such lifetime',
  InferDI: (library) =>
    refuses(
      library,
      `new Container().registerClass('db', Db, [], 'scoped').registerClass('users', Users, ['db'], '«scoped|singleton»')`,
    ) && 'compile error',
}

const connect = async () => 'connected'
const withDb = Object.assign((db) => ({ db }), { inject: ['db'] })

const usersOfAsyncDb = {
  'typed-needle': async () =>
    (
      await createRegistry()
        .registerAsync('db', connect)
        .register('users', (c) => withDb(c.db))
        .start()
    ).users,
  awilix: () =>
    createContainer().register({ db: asFunction(connect), users: asFunction(({ db }) => withDb(db)) }).cradle.users,
  inversify() {
    const app = new Inversify()
    app.bind('db').toResolvedValue(connect)
    app.bind('users').toResolvedValue(withDb, ['db'])
    return app.getAsync('users')
  },
  'typed-inject': () => createInjector().provideFactory('db', connect).injectFunction(withDb),
  InferDI: () =>
    new InferDI()
      .registerFactory('db', connect)
      .registerFactory('users', (c) => withDb(c.get('db')))
      .get('users'),
}

const each = (table, probe) => Object.fromEntries(Object.keys(table).map((name) => [name, () => probe(table[name])]))

export const awaitedDependency = each(usersOfAsyncDb, async (users) => (await users()).db === 'connected')

/** Builds `users` on `db`, each with a `dispose` method, and gives the function that shuts the container down. */
const shutdowns = {
  'typed-needle'(db, users) {
    const app = createRegistry()
      .register('db', () => db, { dispose: 'dispose' })
      .register('users', (c) => c.db && users, { dispose: 'dispose' })
    app.get('users')
    return (options) => app.dispose(options)
  },
  awilix(db, users) {
    const closing = (factory) =>
      asFunction(factory)
        .singleton()
        .disposer((service) => service.dispose())
    const app = createContainer().register({ db: closing(() => db), users: closing((cradle) => cradle.db && users) })
    app.resolve('users')
    return (options) => app.dispose(options)
  },
  inversify(db, users) {
    const app = new Inversify({ defaultScope: 'Singleton' })
    app
      .bind('db')
      .toResolvedValue(() => db)
      .onDeactivation((service) => service.dispose())
    app
      .bind('users')
      .toResolvedValue(() => users, ['db'])
      .onDeactivation((service) => service.dispose())
    app.get('users')
    return (options) => app.unbindAllAsync(options)
  },
  'typed-inject'(db, users) {
    const root = createInjector()
    root
      .provideFactory('db', () => db)
      .provideFactory(
        'users',
        Object.assign(() => users, { inject: ['db'] }),
      )
      .resolve('users')
    return (options) => root.dispose(options)
  },
  InferDI(db, users) {
    const app = new InferDI().registerFactory('db', () => db).registerFactory('users', (c) => c.get('db') && users)
    app.get('users')
    return (options) => app.dispose(options)
  },
}

/** Shuts down with this disposer on `users`, and gives what had closed by the end, in order. */
async function closedBy(shutdown, closeUsers, options) {
  const closed = []
  const db = { dispose: async () => void closed.push('db') }
  const users = { dispose: () => closeUsers().then(() => void closed.push('users')) }
  await Promise.race([shutdown(db, users)(options).catch(() => {}), setTimeout(200)])
  return closed.join()
}

export const orderedDisposal = each(shutdowns, async (shutdown) => {
  const inOrder = async (options) => (await closedBy(shutdown, setImmediate, options)) === 'users,db'
  return (await inOrder()) || ((await inOrder({ mode: 'SERIAL' })) && 'if `SERIAL`')
})

export const failingDisposer = each(
  shutdowns,
  async (shutdown) => (await closedBy(shutdown, () => Promise.reject(new Error('failed')))) === 'db',
)

/** Whether a shutdown with these options ends although a disposer hangs. */
async function endsDespiteHang(shutdown, options) {
  const hung = { dispose: () => new Promise(() => {}) }
  const ended = shutdown({ dispose() {} }, hung)(options).catch(() => {})
  return Promise.race([ended.then(() => true), setTimeout(200, false)])
}

export const disposalTimeout = each(shutdowns, (shutdown) => endsDespiteHang(shutdown, { timeout: 10 }))

export const disposalDeadline = each(shutdowns, (shutdown) =>
  endsDespiteHang(shutdown, { signal: AbortSignal.timeout(10) }),
)

class Db {}
class Users {
  static inject = ['db']
  constructor(db) {
    this.db = db
  }
}

export const classInjection = {
  'typed-needle': () =>
    createRegistry().register('db', construct(Db)).register('users', construct(Users)).users.db instanceof Db,
  awilix: () =>
    createContainer({ injectionMode: 'CLASSIC' }).register({ db: asClass(Db), users: asClass(Users) }).cradle.users
      .db instanceof Db,
  inversify() {
    decorate(inject(Db), Users, 0)
    decorate(injectable(), Users)
    return new Inversify({ autobind: true }).get(Users).db instanceof Db
  },
  'typed-inject': () => createInjector().provideClass('db', Db).injectClass(Users).db instanceof Db,
  InferDI: () =>
    new InferDI().registerClass('db', Db, []).registerClass('users', Users, ['db']).get('users').db instanceof Db,
}

export const groups = {
  'typed-needle'() {
    const app = createRegistry()
    for (const name of ['a', 'b']) app.namespace('routes', (routes) => routes.registerValue(name, name))
    return [...membersOf(app.routes).values()].join() === 'a,b'
  },
  inversify() {
    const app = new Inversify()
    for (const name of ['a', 'b']) app.bind('routes').toConstantValue(name)
    return app.getAll('routes').join() === 'a,b'
  },
}

export const interceptors = {
  'typed-needle'() {
    const app = createRegistry().register('calc', () => ({ one: () => 1 }))
    app.intercept('calc').doing((_call, next) => next() + 1)
    return app.calc.one() === 2
  },
}
