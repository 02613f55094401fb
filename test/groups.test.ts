import { describe, expect, it, vi } from 'vitest'
import * as needle from '../src/index.js'
import { closable, fail, jsRegistry, thrownBy, type Untyped, untyped } from './support/helpers.js'
import { type Factory, type Loose, looseRegistry } from './support/loose.js'

const { ArgumentError, ContainerDisposedError, ScopeRequiredError, createContainer, describeGraph, membersOf } =
  untyped(needle)

/** A module that adds one route. */
const route = (name: string, factory: Factory, options?: Untyped) => (container: Loose) =>
  container.namespace('routes', (routes) => routes.register(name, factory, options))

const withRouter = (model = 'singleton'): Loose =>
  looseRegistry()
    .namespace('routes')
    .register('router', (c) => membersOf(c.routes), { model })

describe('membersOf', () => {
  it('gives a Map in registration order, from a container, a scope and c, though the consumer came first', () => {
    const app = withRouter()
    const names = ['users', '404', 'keys', '__proto__', 'then', '1']
    for (const name of names) app.require(route(name, () => `/${name}`))
    for (const members of [app.router, membersOf(app.routes), membersOf(app.createScope().routes)]) {
      expect(members).toBeInstanceOf(Map)
      expect([...members]).toEqual(names.map((name) => [name, `/${name}`]))
    }
  })

  it('is empty for an empty group, whatever the group inherits', () => {
    expect(withRouter().registerValue('inherited', 1).router.size).toBe(0)
  })

  it('gives a new Map each time, with later members, and a replaced member in its place', () => {
    const app = withRouter('prototype')
      .require(route('a', () => 1))
      .require(route('b', () => 2))
    app.router.clear()
    app.require(route('c', () => 3)).registerValue('routes.a', 0)
    expect([...app.router.values()]).toEqual([0, 2, 3])
    expect([...app.fork().registerValue('routes.b', 'fake').router.values()]).toEqual([0, 'fake', 3])
  })

  it("keeps each member's lifetime and disposal", async () => {
    const log: string[] = []
    const app = withRouter('prototype')
    const models = ['singleton', 'scoped', 'prototype']
    for (const model of models) app.require(route(model, () => closable(log, model), { model }))
    const [scope, other] = [app.createScope(), app.createScope()]
    const same = (left: Untyped, right: Untyped) => models.map((model) => left.get(model) === right.get(model))
    expect(same(scope.router, membersOf(scope.routes))).toEqual([true, true, false])
    expect(same(scope.router, other.router)).toEqual([true, false, false])
    await scope.dispose()
    expect(log.splice(0)).toEqual(['scoped'])
    await app.dispose()
    expect(log).toEqual(['scoped', 'singleton'])
  })

  it("gives what a property would: a promise, a stand-in, a multiton's function, a scope's override", async () => {
    const deferred = vi.fn(() => ({}))
    const app = withRouter('scoped')
      .require(route('lazy', async () => 1))
      .require(route('deferred', deferred, { model: 'singleton_deferred' }))
      .require(route('page', (c, point, id) => id, { model: 'multiton' }))
      .require(route('home', () => 'real'))
    const { router } = app.createScope({ 'routes.home': 'given' })
    expect([await router.get('lazy'), router.get('page')(7), router.get('home')]).toEqual([1, 7, 'given'])
    expect([router.has('deferred'), deferred.mock.calls]).toEqual([true, []])
  })

  it('gives async members once they have started', async () => {
    const app = withRouter().namespace('routes', (routes) => routes.registerAsync('health', async () => 'ok'))
    expect(thrownBy(() => app.router)).toMatchObject({ code: 'SERVICE_NOT_STARTED', path: ['router', 'routes.health'] })
    expect([...(await app.start()).router]).toEqual([['health', 'ok']])
  })

  it("keeps a group with a scoped member out of a singleton's reach", () => {
    const app = withRouter().require(route('cart', () => 1, { model: 'scoped' }))
    expect(thrownBy(() => app.createScope().router)).toMatchObject({
      code: 'SCOPE_REQUIRED',
      path: ['router', 'routes.cart'],
    })
    expect(() => membersOf(app.routes)).toThrow(ScopeRequiredError)
  })

  it('reports a member that needs the consumer as a cycle', () => {
    const app = withRouter().require(route('index', (c) => c.router))
    expect(thrownBy(() => app.router)).toMatchObject({
      code: 'CIRCULAR_DEPENDENCY',
      path: ['router', 'routes.index', 'router'],
    })
  })

  it('shows in the graph and in the order of disposal, also through a kept c', async () => {
    const log: string[] = []
    const app = looseRegistry()
      .register('router', (c) => ({ ...closable(log, 'router'), routes: () => membersOf(c.routes) }))
      .require(route('a', () => closable(log, 'a')))
      .require(route('b', () => closable(log, 'b')))
    const routes = app.routes
    app.router.routes()
    expect(describeGraph(app).services[0].dependencies).toEqual(['routes.a', 'routes.b'])
    await app.dispose()
    expect(log).toEqual(['router', 'b', 'a'])
    expect(() => membersOf(routes)).toThrow(ContainerDisposedError)
  })

  it.each(['singleton_deferred', 'scoped', 'prototype'])('reads a %s namespace', (model) => {
    const app = looseRegistry()
      .namespace('routes', (routes) => routes.registerValue('home', '/'), { model })
      .register('router', (c) => membersOf(c.routes), { model: 'scoped' })
    const scope = app.createScope()
    for (const members of [scope.router, membersOf(scope.routes)]) expect([...members]).toEqual([['home', '/']])
  })

  it.each([undefined, null, {}, 'routes', new Map()])('refuses %o', (value) => {
    expect(() => membersOf(value)).toThrow(ArgumentError)
  })
})

describe('the inherited members of a group', () => {
  const adding =
    (members: Record<string, unknown>, options?: object) =>
    (app: Untyped): unknown =>
      app.namespace('routes', (routes: Untyped) => {
        for (const [name, value] of Object.entries(members)) {
          routes.register(name, (c: Untyped) => (typeof value === 'function' ? value(c) : value), options)
        }
      })
  const childOf = (parent: unknown): Untyped => createContainer(parent)
  const inherited = (namespace: Untyped) => [...membersOf(namespace, { inherited: true })]

  it("come outermost first, and an inner one takes an outer one's place without building it", () => {
    const app = jsRegistry().require(adding({ home: 'home', login: () => fail('built') }))
    const middle = childOf(app).require(adding({ admin: 'admin', login: 'sso' }))
    const child = childOf(childOf(middle)).require(adding({ debug: 'debug' }))
    expect(inherited(child.routes)).toEqual([
      ['home', 'home'],
      ['login', 'sso'],
      ['admin', 'admin'],
      ['debug', 'debug'],
    ])
    expect([...membersOf(child.routes).keys()]).toEqual(['debug'])
  })

  it('are found from inside a namespace, past a service of that name', () => {
    const app = jsRegistry()
      .require(adding({ home: 'home' }))
      .namespace('v1', (v1: Untyped) =>
        v1.registerValue('routes', 1).namespace('admin', (admin: Untyped) => admin.require(adding({ users: 'users' }))),
      )
    expect(inherited(app.v1.admin.routes).map(([name]) => name)).toEqual(['home', 'users'])
  })

  it('keep the scope and the path of whoever asks', () => {
    const app = jsRegistry().require(adding({ greeting: (c: Untyped) => c.user }, { model: 'scoped' }))
    const child = childOf(app)
      .require(adding({}))
      .register('router', (c: Untyped) => inherited(c.routes), { model: 'scoped' })
    expect(child.createScope({ user: 'ann' }).router).toEqual([['greeting', 'ann']])
    expect(thrownBy(() => child.createScope().router).path).toEqual(['router', 'routes.greeting', 'user'])
  })

  it('are not asked for by the index that map passes', () => {
    const child = childOf(jsRegistry().require(adding({ home: 'home' }))).require(adding({ admin: 'admin' }))
    expect([child.routes].map(membersOf)).toEqual([new Map([['admin', 'admin']])])
  })

  it('refuse an unknown option', () => {
    expect(() => membersOf(jsRegistry(), { inherit: true })).toThrow('must be inherited, not "inherit"')
  })
})
