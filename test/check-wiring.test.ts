import { describe, expect, it } from 'vitest'
import { ArgumentError, checkWiring, createContainer, createRegistry } from '../src/index.js'
import { fail, rejectionOf, type Untyped, untyped } from './support/helpers.js'
import { type Loose, looseRegistry } from './support/loose.js'

const check = untyped(checkWiring)

async function faultsOf(app: unknown, values?: object) {
  const { errors } = await rejectionOf(check(app, values))
  return errors.map(({ code, path }: Untyped) => `${code} ${path.join(' > ')}`)
}

describe('checkWiring', () => {
  it('builds and closes every kind of service in a fork, and leaves the original untouched', async () => {
    const built: string[] = []
    const closed: string[] = []
    const make = (_: unknown, { fullname }: Untyped) => {
      built.push(fullname)
      return { [Symbol.dispose]: () => closed.push(fullname) }
    }
    const inside = (ns: Loose) => ns.register('one', make).register('each', make, { model: 'scoped' })
    const app = looseRegistry()
      .register('singleton', make)
      .registerAsync('async', make)
      .register('scoped', make, { model: 'scoped' })
      .register('promised', async (c, point) => make(await c.user, point), { model: 'scoped' })
      .register('prototype', make, { model: 'prototype' })
      .register('owned', make, { model: 'prototype', owned: true })
      .register('deferred', make, { model: 'singleton_deferred' })
      .register('lazy', make, { model: 'prototype_deferred' })
      .namespace('shared', (ns) => ns.namespace('deep', inside))
      .namespace('perScope', inside, { model: 'scoped' })
      .namespace('late', inside, { model: 'singleton_deferred' })
    await check(app, { user: 'ann' })

    const inNamespaces = ['shared.deep', 'perScope', 'late'].flatMap((name) => [`${name}.one`, `${name}.each`])
    const all = ['singleton', 'async', 'scoped', 'promised', 'prototype', 'owned', 'deferred', 'lazy', ...inNamespaces]
    expect(built.toSorted()).toEqual(all.toSorted())
    expect(closed.toSorted()).toEqual(all.toSorted())
    expect(() => app.async).toThrow('is not started')
  })

  it("closes a prototype's instance as its option says, and never a shared service twice", async () => {
    const closed: string[] = []
    const open = (name: string) => () => ({ close: () => closed.push(name), [Symbol.dispose]: () => closed.push(name) })
    await check(
      looseRegistry()
        .register('file', () => ({ close: () => closed.push('file') }), { model: 'prototype', dispose: 'close' })
        .register('borrowed', open('borrowed'), { model: 'prototype', dispose: false })
        .register('pool', open('pool'))
        .register('alias', (c) => c.pool, { model: 'prototype' }),
    )
    expect(closed.toSorted()).toEqual(['file', 'pool'])
  })

  it('skips services that take arguments, and does not await a value', async () => {
    const app = createRegistry()
      .register('table', (c, point, name: string) => name.length, { model: 'multiton' })
      .register('row', (c, point, id: string) => id.length, { model: 'prototype' })
      .registerValue('never', new Promise(() => {}))
    await expect(checkWiring(app)).resolves.toBeUndefined()
  })

  it('finds what an eager start misses, once each, by its shortest path', async () => {
    const scoped = { model: 'scoped' }
    const app = looseRegistry()
      .register('top', (c) => [c.cart], scoped)
      .register('cart', (c) => [c.prices], scoped)
      .register('prices', (c) => [c.cart], scoped)
      .register('page', (c) => [c.report], scoped)
      .register('report', (c) => [c.mailer], { model: 'prototype' })
      .register('invoice', (c) => [c.mailer], { model: 'prototype' })
      .register('client', async (c) => [await c.token], scoped)
      .register('token', async () => fail('expired'), scoped)
    await app.fork().start({ eager: true })
    expect(await faultsOf(app)).toEqual([
      'CIRCULAR_DEPENDENCY cart > prices > cart',
      'SERVICE_NOT_FOUND report > mailer',
      'SERVICE_CREATION client > token',
    ])
  })

  it('reports each singleton that reaches into a scope', async () => {
    const app = looseRegistry()
      .register('tx', () => ({}), { model: 'scoped' })
      .define({ top: (c) => [c.orders], orders: (c) => [c.tx], users: (c) => [c.tx] })
    expect(await faultsOf(app)).toEqual(['SCOPE_REQUIRED orders > tx', 'SCOPE_REQUIRED users > tx'])
  })

  it('reports a failed start once, and the faults that do not follow from it', async () => {
    const app = looseRegistry()
      .registerAsync('cache', () => ({}))
      .registerAsync('db', () => fail('refused'))
      .define({ orders: (c) => [c.db], pages: (c) => [c.cache], mailer: (c) => [c.smtp] })
    expect(await faultsOf(app)).toEqual(['SERVICE_CREATION db', 'SERVICE_NOT_FOUND mailer > smtp'])
  })

  it('reports a namespace whose block throws, a deferred service and a missing scope value', async () => {
    const app = looseRegistry()
      .namespace('broken', () => fail('no'))
      .register('lazy', (c) => [c.nothing], { model: 'singleton_deferred' })
      .register('session', (c) => [c.user], { model: 'scoped' })
    expect(await faultsOf(app)).toEqual([
      'SERVICE_CREATION broken',
      'SERVICE_NOT_FOUND lazy > nothing',
      'SERVICE_NOT_FOUND session > user',
    ])
  })

  it('checks what a child inherits', async () => {
    const parent = looseRegistry().register('report', (c) => [c.mailer], { model: 'prototype' })
    expect(await faultsOf(createContainer(untyped(parent)))).toEqual(['SERVICE_NOT_FOUND report > mailer'])
  })

  it('lists the faults in its message, which is all that a test runner prints', async () => {
    const app = looseRegistry()
      .register('report', (c) => [c.mailer])
      .register('file', () => ({}), { dispose: () => fail('stuck') })
    const error = await rejectionOf(check(app))
    expect(error).toBeInstanceOf(AggregateError)
    expect(error.message).toMatchInlineSnapshot(`
      "The wiring has 2 faults.
      - No service is named "mailer". Did you mean "file"?
        Path: report -> mailer
      - Could not dispose "file". See the errors property."
    `)
  })

  it('refuses what is no container, and values that are no object, before it starts anything', async () => {
    const app = looseRegistry().registerAsync('db', () => fail('started'))
    for (const args of [[{}], [app.createScope()], [app, 'ann']])
      await expect(check(...args)).rejects.toThrow(ArgumentError)
  })
})
