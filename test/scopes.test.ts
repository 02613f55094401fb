import { describe, expect, it } from 'vitest'
import { ArgumentError, createContainer, createRegistry, ScopeRequiredError } from '../src/index.js'
import {
  closable,
  collectGarbage,
  fail,
  jsRegistry,
  rejectionOf,
  thrownBy,
  tick,
  type Untyped,
  untyped,
} from './support/helpers.js'
import { unhandledDuring } from './support/promises.js'

const tenants = () =>
  createRegistry()
    .registerValue('region', 'default')
    .declareScope<{ user: string }>()
    .register('session', (c) => ({ user: c.user, region: c.region }), { model: 'scoped' })
    .register('line', (c) => `${c.session.user}@${c.region}`, { model: 'prototype' })
    .namespace('billing', (ns) =>
      ns.registerValue('rate', 1).register('invoice', (c) => [c.session, c.rate], { model: 'scoped' }),
    )

describe('scopes', () => {
  it('have their own instances and values, over the whole tree', () => {
    const app = tenants()
    const [a, b] = [app.createScope({ user: 'a' }), app.createScope({ user: 'b', region: 'eu', 'billing.rate': 2 })]
    for (let round = 0; round < 20; round++) expect([a.line, b.line, a.user]).toEqual(['a@default', 'b@eu', 'a'])
    expect(a.billing.invoice).toBe(a.get('billing.invoice'))
    expect(a.billing.invoice[0]).toBe(a.session)
    expect(b.billing.invoice).toEqual([{ user: 'b', region: 'eu' }, 2])
    expect([a.knowsKey('user'), a.knowsKey('billing.invoice'), a.knowsKey('nope'), app.knowsKey('user')]).toEqual([
      true,
      true,
      false,
      false,
    ])
  })

  it('nest, inheriting values but not instances', () => {
    const outer = tenants().createScope({ user: 'a', region: 'eu' })
    const [same, other] = [outer.createScope(), outer.createScope({ user: 'b' })]
    expect(same.session).toEqual(outer.session)
    expect(same.session).not.toBe(outer.session)
    expect([other.line, outer.line]).toEqual(['b@eu', 'a@eu'])
  })

  it('copy their values, undefined ones too, and keep an override when its service is replaced', () => {
    const app = jsRegistry().registerValue('a', 1)
    const values: Untyped = { a: undefined, b: undefined }
    const scope = app.createScope(values)
    values.b = 2
    app.registerValue('a', 3)
    expect([scope.get('a'), scope.get('b')]).toEqual([undefined, undefined])
  })

  it('override a scoped service, but not a shadow of the same name', () => {
    const app = tenants().namespace('local', (ns) =>
      ns.registerValue('region', 7).register('read', (c) => c.region, { model: 'scoped' }),
    )
    const scope = app.createScope({ user: 'a', region: 'eu', session: { user: 'fake', region: '' } })
    expect([scope.line, scope.local.read]).toEqual(['fake@eu', 7])
  })

  it('stay apart when a scoped service is replaced or decorated without a model', () => {
    const app = tenants()
      .fork()
      .register('session', (c) => ({ ...c.session, region: 'fake' }))
    expect(['a', 'b'].map((user) => app.createScope({ user }).session)).toEqual([
      { user: 'a', region: 'fake' },
      { user: 'b', region: 'fake' },
    ])
    app.register('session', () => ({ user: 'all', region: '' }), { model: 'singleton' })
    expect(app.createScope({ user: 'a' }).session).toBe(app.createScope({ user: 'b' }).session)
  })

  it('hold many instances', () => {
    const app = jsRegistry()
    const names = Array.from({ length: 200 }, (_, index) => `s${index}`)
    for (const name of names) app.register(name, () => ({ name }), { model: 'scoped' })
    const scope = app.createScope()
    const first = names.map((name) => scope.get(name))
    expect(names.every((name, index) => scope[name] === first[index] && first[index].name === name)).toBe(true)
  })

  it('can hold a namespace, which closes with them', async () => {
    const closed: string[] = []
    const app = createRegistry().namespace('unit', (ns) => ns.register('one', () => closable(closed, 'one')), {
      model: 'scoped',
    })
    const [a, b] = [app.createScope(), app.createScope()]
    expect([a.unit.one === a.unit.one, a.unit.one === b.unit.one]).toEqual([true, false])
    await a.dispose()
    expect(closed).toEqual(['one'])
  })

  it("reach a container that was made from a scoped factory's c", () => {
    const app = tenants().register('child', (c) => createContainer(c).register('who', (c) => c.session.user), {
      model: 'scoped',
    })
    const { child } = app.createScope({ user: 'a' })
    expect([child.who, child.user, child.get('billing.invoice')[1]]).toEqual(['a', 'a', 1])
  })

  it('are required for scoped services, and for their values', () => {
    const app = untyped(tenants())
    expect(thrownBy(() => app.line)).toMatchObject({ code: 'SCOPE_REQUIRED', path: ['line', 'session'] })
    expect(() => app.createScope().session).toThrow(
      'No service is named "user". Register it, or give it to createScope().',
    )
    app.createScope({ user: 'a' })
    expect(() => app.get('user')).toThrow(ScopeRequiredError)
    for (const name of ['billing', 'logFor', 'billing.nope'])
      expect(() => app.createScope({ [name]: 1 })).toThrow(ArgumentError)
  })

  it('keep 1,000 sets of interleaved async factories apart', async () => {
    const pause = (id: number) => tick(id % 7)
    const app = createRegistry()
      .declareScope<{ id: number }>()
      .register('fresh', async (c) => (await pause(c.id + 1), c.id), { model: 'prototype' })
      .namespace('ns', (ns) =>
        ns.register('inner', async (c) => (await pause(c.id + 2), [c.id, await c.fresh]), { model: 'scoped' }),
      )
      .register('outer', async (c) => (await pause(c.id), [c.id, ...(await c.ns.inner), await c.get('fresh')]), {
        model: 'scoped',
      })
    const ids = Array.from({ length: 1000 }, (_, id) => id)
    expect(await Promise.all(ids.map((id) => app.createScope({ id }).outer))).toEqual(ids.map((id) => [id, id, id, id]))
  })
})

describe('singletons in scopes', () => {
  it.each(['singleton', 'multiton', 'singleton_deferred'])(
    "a %s holds nothing of the tenant's that asked first",
    async (model) => {
      const app = untyped(tenants())
        .register('regional', (c: Untyped) => c.region, { model: 'prototype' })
        .register(
          'shared',
          (c: Untyped) => ({ now: [c.region, c.regional, c.billing.region], later: () => c.region }),
          { model },
        )
        .register('asker', (c: Untyped) => c.get('shared'), { model: 'scoped' })
      const ask = () => {
        const secret = { tenant: 'a' }
        const scope = app.createScope({ user: secret, region: 'eu' })
        return [scope.asker, new WeakRef(scope), new WeakRef(secret)]
      }
      const [shared, ...references] = ask()
      await collectGarbage()
      expect(references.map((reference) => reference.deref())).toEqual([undefined, undefined])
      expect([shared.now, shared.later()]).toEqual([['default', 'default', 'default'], 'default'])
    },
  )

  const routes: [string, (c: Untyped) => unknown, string[]][] = [
    ['directly', (c) => c.session, ['session']],
    ['through a prototype', (c) => c.line, ['line', 'session']],
    ['through a prototype, to a scope value', (c) => c.who, ['who', 'user']],
    ['through a namespace', (c) => c.billing.invoice, ['billing.invoice']],
    ['through a path', (c) => c.get('billing.invoice'), ['billing.invoice']],
    ['through a stand-in', (c) => c.lazy.user, ['lazy', 'session']],
    ['through a scoped stand-in', (c) => c.lazyScoped, ['lazyScoped']],
  ]

  describe.each(routes)('reaching a scoped service %s', (_, reach, path) => {
    const scopeWith = (factory: (c: Untyped) => unknown) =>
      untyped(tenants())
        .register('who', (c: Untyped) => c.user, { model: 'prototype' })
        .register('lazy', (c: Untyped) => c.session, { model: 'prototype_deferred' })
        .register('lazyScoped', () => ({}), { model: 'scoped_deferred' })
        .register('captor', factory)
        .createScope({ user: 'a' })
    const expected = {
      code: 'SCOPE_REQUIRED',
      path: ['captor', ...path],
      message: expect.stringContaining('"captor" outlives every scope'),
    }

    it('fails with the path while it is built', () => {
      const scope = scopeWith(reach)
      for (let round = 0; round < 20; round++) reach(scope)
      expect(thrownBy(() => scope.captor)).toMatchObject(expected)
    })

    it('fails after an await', async () => {
      expect(await rejectionOf(scopeWith(async (c) => (await tick(), reach(c))).captor)).toMatchObject(expected)
    })

    it('fails later, through a kept c', () => {
      expect(thrownBy(scopeWith((c) => () => reach(c)).captor)).toMatchObject(expected)
    })
  })
})

describe('memory', () => {
  const heapUsed = async () => (await collectGarbage(), process.memoryUsage().heapUsed)

  it.each([
    ['closed', 'closable', true],
    ['closed while a build is in flight', 'promised', true],
    ['forgotten with nothing to close', 'plain', false],
    ['forgotten after an async build with nothing to close', 'promised', false],
  ])('is back where it was after 100,000 scopes, %s', async (_, name, closes) => {
    const app = jsRegistry()
      .register('shared', () => ({}))
      .register('plain', (c: Untyped) => [c.shared, c.payload], { model: 'scoped' })
      .register('closable', (c: Untyped) => [c.plain], { model: 'scoped', dispose: () => {} })
      .register('promised', async (c: Untyped) => c.plain, { model: 'scoped' })
    const samples: WeakRef<object>[] = []
    const run = async (count: number) => {
      for (let index = 0; index < count; index++) {
        const outer = app.createScope({ payload: { index } })
        const scope = index % 2 ? outer.createScope() : outer
        const service = scope.get(name)
        await (closes ? outer.dispose() : service)
        if (index % 10_000 >= 9998) samples.push(new WeakRef(scope), new WeakRef(outer))
      }
    }
    await run(10_000)
    const before = await heapUsed()
    await run(100_000)
    // Keeping even one pointer for each scope would cost 800 kB.
    expect((await heapUsed()) - before).toBeLessThan(400_000)
    expect([samples.length, samples.filter((sample) => sample.deref())]).toEqual([44, []])
    expect(app.keys()).toHaveLength(4)
  })

  it("keeps no prototype's instance or arguments alive", async () => {
    const app = createRegistry()
      .register('leaf', () => closable([], 'leaf'), { model: 'prototype' })
      .register('tree', (c) => ({ leaf: c.leaf }), { model: 'prototype' })
      .register('promised', async (c) => c.tree, { model: 'prototype' })
      .register('echo', (c, point, given: object) => given, { model: 'prototype' })
    const scope = app.createScope()
    const make = async () =>
      [app.tree, app.tree.leaf, scope.tree, await app.promised, app.get('echo', {})].map((made) => new WeakRef(made))
    const references = (await Promise.all(Array.from({ length: 20 }, make))).flat()
    await collectGarbage()
    expect(references.filter((reference) => reference.deref())).toEqual([])
    expect(scope.knowsKey('leaf')).toBe(true)
  })
})

describe('a scoped promise that fails', () => {
  const open = () =>
    createRegistry()
      .register('tx', async () => fail(new Error('No connection.')), { model: 'scoped' })
      .register('repository', (c) => ({ tx: c.tx }), { model: 'scoped' })
      .createScope()

  it('does not end the process while a dependent keeps it, and fails that dependent later', async () => {
    const { repository } = open()
    expect(await unhandledDuring(() => tick())).toEqual([])
    await expect(repository.tx).rejects.toThrow('No connection.')
  })

  it('is reported if it was asked for and dropped', async () => {
    expect(await unhandledDuring(async () => void open().tx)).toHaveLength(1)
  })
})
