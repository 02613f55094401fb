import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, it } from 'vitest'
import { signalOf } from '../src/index.js'
import { closable, collectGarbage, fail, rejectionOf, type Untyped } from './support/helpers.js'
import { type Factory, type Loose, looseChild, looseRegistry, passThrough } from './support/loose.js'

/** Makes objects, and counts how many of them are still alive. */
function census() {
  const references: WeakRef<object>[] = []
  const track = <Value extends object>(value: Value) => (references.push(new WeakRef(value)), value)
  const alive = async () => (await collectGarbage(), references.filter((reference) => reference.deref()).length)
  return { track, alive }
}

/** Some lists are swept only now and then, so this many may be waiting for the next sweep. */
const FEW = 32

async function repeat(times: number, action: (round: number) => unknown) {
  for (let round = 0; round < times; round++) await action(round)
}

describe('replacing a service again and again', () => {
  it.each<[string, (app: Loose, fresh: object) => unknown]>([
    ['a value', (app, fresh) => app.registerValue('config', fresh)],
    ['a value that is read', (app, fresh) => app.registerValue('config', fresh).config],
    ['a value that a kept c reads', (app, fresh) => app.registerValue('config', fresh).reader()],
    ['a value that a prototype reads', (app, fresh) => app.registerValue('config', fresh).fresh],
    ['a value that scopes read', (app, fresh) => app.registerValue('config', fresh).createScope().unit],
    ['a value at a path', (app, fresh) => app.registerValue('ns.config', fresh).get('ns.config')],
    [
      'a value that has a dispose method',
      (app, fresh) => app.registerValue('config', Object.assign(fresh, closable([], ''))).config,
    ],
    [
      'a factory and a value in turn',
      (app, fresh) => [app.register('config', () => fresh).config, app.registerValue('config', 0)],
    ],
  ])('keeps at most the last of %s', async (_, replace) => {
    const { track, alive } = census()
    const app = looseRegistry()
      .register('reader', (c) => () => c.config, { dispose() {} })
      .register('fresh', (c) => [c.config], { model: 'prototype' })
      .register('unit', (c) => [c.config], { model: 'scoped' })
      .namespace('ns', (ns) => ns.registerValue('config', {}))
    await repeat(100, () => replace(app, track({})))
    expect(await alive()).toBeLessThanOrEqual(1)
    await app.dispose()
  })

  it.each(['registerValue', 'register'])('by %s leaves a container that can be forked', (method) => {
    const app = looseRegistry()
    for (let round = 1; round <= 20_000; round++) app[method]('config', method === 'register' ? () => round : round)
    expect(app.fork().config).toBe(20_000)
  })

  it('still closes every value that has a dispose option', async () => {
    const closed: number[] = []
    const app = looseRegistry()
    await repeat(3, (round) => app.registerValue('config', round, { dispose: (value) => closed.push(value) }))
    await app.dispose()
    expect(closed).toEqual([2, 1, 0])
  })
})

describe('resetting a cache again and again', () => {
  it.each<[string, string, (app: Loose) => unknown]>([
    ['the container', 'singleton', (app) => app.rates],
    ['a kept c', 'singleton', (app) => app.reader().rates],
    ['a kept c, through a prototype', 'singleton', (app) => app.reader().relay],
    ['a kept c, with arguments', 'multiton', (app) => app.reader().rates('EUR')],
    ['a kept c, as a stand-in', 'singleton_deferred', (app) => app.reader().rates.value],
    ['a kept c, as a promise', 'singleton', (app) => app.reader().promised],
  ])('keeps no old instance with nothing to close that was read by %s', async (_, model, read) => {
    const { track, alive } = census()
    const app = looseRegistry()
      .register('rates', () => track({}), { model })
      .register('promised', async () => track({}))
      .register('relay', (c) => [c.rates], { model: 'prototype' })
      .register('reader', (c) => () => c, { dispose() {} })
    await repeat(100, () => (app.pipeline('rates').reset(), app.pipeline('promised').reset(), read(app)))
    expect(await alive()).toBeLessThanOrEqual(1)
    await app.dispose()
  })

  it('keeps the order of disposal through an instance that was forgotten', async () => {
    const log: string[] = []
    const app = looseRegistry()
      .register('db', () => closable(log, 'db'))
      .register('rates', (c) => ({ db: c.db }))
      .register('reader', (c) => ({ ...closable(log, 'reader'), read: () => c.rates }))
    app.reader.read()
    app.pipeline('rates').reset()
    await app.dispose()
    expect(log).toEqual(['reader', 'db'])
  })
})

describe('a long-lived container', () => {
  it.each<[string, (app: Loose, fresh: object) => Untyped]>([
    ['children', (app, fresh) => looseChild(app).register('own', (c) => [c.db, fresh])],
    ['forks', (app, fresh) => app.fork().register('own', (c) => [c.db, fresh])],
  ])('keeps nothing of its disposed %s', async (_, make) => {
    const { track, alive } = census()
    const app = looseRegistry()
      .register('db', () => closable([], 'db'))
      .intercept('db', passThrough)
    await repeat(50, async () => {
      await using other = make(app, track({}))
      void other.own
    })
    expect([await alive(), app.db.name]).toEqual([0, 'db'])
  })

  it("keeps none of the prototypes' instances that a kept c has read", async () => {
    const { track, alive } = census()
    const app = looseRegistry()
      .register('db', () => closable([], 'db'))
      .register('query', (c) => track({ db: c.db, c }), { model: 'prototype' })
      .register('promised', async (c) => c.query, { model: 'prototype' })
      .register('reader', (c) => () => [c.query, c.promised], { dispose() {} })
    await repeat(100, () => Promise.all(app.reader()))
    expect(await alive()).toBe(0)
    await app.dispose()
  })

  it.each<[string, (c: Untyped) => unknown]>([
    ['has only read', (c) => c.job],
    ['has used', (c) => c.job.state],
    ['has used through a prototype', (c) => c.relay],
  ])('keeps few of the prototype namespaces that a kept c %s', async (_, read) => {
    const { track, alive } = census()
    const app = looseRegistry()
      .register('db', () => closable([], 'db'))
      .namespace('job', (ns) => track(ns).register('state', (c) => closable([], c.db.name)), { model: 'prototype' })
      .register('relay', (c) => [c.job.state], { model: 'prototype' })
      .register('reader', (c) => () => read(c), { dispose() {} })
    await repeat(500, () => void app.reader())
    expect(await alive()).toBeLessThanOrEqual(FEW)
    await app.dispose()
  })

  it.each<[string, (app: Loose) => unknown]>([
    ['the container', (app) => app.call],
    ['a kept c', (app) => app.reader().call],
  ])('keeps none of the signals of finished prototypes that %s has read', async (_, read) => {
    const { track, alive } = census()
    const app = looseRegistry()
      .register('call', (c) => sleep(0, undefined, { signal: track(signalOf(c)) }), { model: 'prototype' })
      .register('reader', (c) => () => c)
    await repeat(50, () => read(app))
    expect(await alive()).toBe(0)
    await app.dispose()
  })
})

describe('a multiton whose builds fail', () => {
  const unknownTenant = () => fail(new Error('unknown tenant'))

  it.each<[string, Factory, (app: Loose, key: object) => unknown]>([
    ['throws', unknownTenant, (app, key) => app.tenant(key)],
    ['rejects', async () => unknownTenant(), (app, key) => app.tenant(key)],
    ['has more arguments after it', unknownTenant, (app, key) => app.tenant('eu', key, 'reader')],
    ['a kept c asked for', async () => unknownTenant(), (app, key) => app.reader().tenant(key)],
    ['took its signal', async (c) => (signalOf(c), unknownTenant()), (app, key) => app.tenant(key)],
  ])('keeps few keys of a build that %s', async (_, factory, ask) => {
    const { track, alive } = census()
    const app = looseRegistry()
      .register('tenant', factory, { model: 'multiton' })
      .register('reader', (c) => () => c)
    await repeat(500, async () => void (await rejectionOf((async () => ask(app, track({})))())))
    expect(await alive()).toBeLessThanOrEqual(FEW)
    await app.dispose()
  })

  it('keeps the instances whose keys begin the same way', () => {
    const app = looseRegistry().register('tenant', (c, _, ...keys) => (keys.includes('bad') ? unknownTenant() : {}), {
      model: 'multiton',
    })
    const kept = [app.tenant('eu'), app.tenant('us', 'good')]
    for (const region of ['eu', 'us']) expect(() => app.tenant(region, 'bad')).toThrow('unknown tenant')
    expect(app.tenant('eu')).toBe(kept[0])
    expect(app.tenant('us', 'good')).toBe(kept[1])
  })
})
