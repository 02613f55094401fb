import { inspect } from 'node:util'
import { expectTypeOf } from 'expect-type'
import { describe, expect, it, vi } from 'vitest'
import { ArgumentError, createContainer, createRegistry, ServiceNotFoundError } from '../src/index.js'
import { Adder, Calculator, jsRegistry, thrownBy, untyped } from './support/helpers.js'

describe('registering and getting', () => {
  it('builds nothing until asked, then gives one instance by get and by property', () => {
    const factory = vi.fn(() => new Adder())
    const registry = createRegistry()
      .register('add', factory)
      .register('calc', ({ add }) => new Calculator(add))
    expect(factory).not.toHaveBeenCalled()
    expectTypeOf(registry.get('calc')).toEqualTypeOf<Calculator>()
    expect(registry.calc).toBe(registry.get('calc'))
    expect(registry.calc.adder).toBe(registry.add)
    expect(factory).toHaveBeenCalledOnce()
  })

  it('returns the container that it changed', () => {
    const registry = createRegistry()
    expect(registry.registerValue('a', 1).declare<'b'>().declareScope<{ c: 1 }>()).toBe(registry)
  })

  it.each([undefined, null, 0, false, '', NaN])('builds %o once and returns it unchanged', (value) => {
    for (const model of ['singleton', 'multiton', 'scoped']) {
      const factory = vi.fn(() => value)
      const scope = jsRegistry().register('falsy', factory, { model }).createScope()
      expect([scope.get('falsy'), scope.get('falsy')]).toEqual([value, value])
      expect(factory).toHaveBeenCalledOnce()
    }
  })

  it('gives a factory its service point', () => {
    const registry = createRegistry({ name: 'app' }).register('point', (c, point) => point, { model: 'prototype' })
    const { point } = registry
    expect(point).toBe(registry.findDefinition('point'))
    expect([point.name, point.fullname, point.options]).toEqual(['point', 'app.point', { model: 'prototype' }])
    expect(point.container).toBe(registry)
    expect(point.pipeline).toBe(registry.pipeline('point'))
    expect(point.instance()).toBe(point)
  })

  it('resolves a point with arguments, or for a scope', () => {
    const registry = createRegistry()
      .register('twice', (c, point, n: number) => n * 2, { model: 'prototype' })
      .register('unit', () => ({}), { model: 'scoped' })
    const scope = registry.createScope()
    expect(registry.findDefinition('twice')?.instance(registry, 4)).toBe(8)
    expect(registry.findDefinition('unit')?.instance(scope)).toBe(scope.unit)
    expect(() => registry.findDefinition('twice')?.instance(untyped(4))).toThrow(ArgumentError)
  })

  it('lets c be kept, and its methods be destructured', () => {
    const registry = jsRegistry()
      .register('kept', (c: unknown) => c)
      .registerValue('later', 1)
    const { get, knowsKey, later } = registry.kept
    expect([get('later'), later, knowsKey('later'), knowsKey('other')]).toEqual([1, 1, true, false])
  })

  it('throws for an unknown name on c while the factory runs, and not afterwards', async () => {
    const registry = jsRegistry()
      .register('typo', (c: { nope: 1 }) => c.nope)
      .register('late', async (c: { nope: 1 }) => (await Promise.resolve(), c.nope))
      .register('kept', (c: unknown) => c)
    expect(() => registry.typo).toThrow(ServiceNotFoundError)
    await expect(registry.late).rejects.toThrow(ServiceNotFoundError)
    expect(registry.kept.nope).toBeUndefined()
    expect(() => registry.kept.get('nope')).toThrow(ServiceNotFoundError)
  })
})

describe('lifetimes', () => {
  it('builds a prototype for each request, with its arguments', () => {
    const registry = createRegistry().register('pair', (c, point, left: number, right = 'b') => [left, right], {
      model: 'prototype',
    })
    expect(registry.get('pair', 1)).toEqual([1, 'b'])
    expect(registry.get('pair', 1)).not.toBe(registry.get('pair', 1))
  })

  it('keeps a multiton for each argument list, compared as a Map would', () => {
    const registry = createRegistry().register('box', (c, point, ...args: unknown[]) => ({ args }), {
      model: 'multiton',
    })
    const key = {}
    const lists = [[], [undefined], [1], ['1'], [1, 2], [2, 1], [NaN], [key], [{}], ['1,2']]
    expect(new Set(lists.map((args) => registry.box(...args))).size).toBe(lists.length)
    for (const args of lists) expect(registry.get('box', ...args)).toBe(registry.box(...args))
  })

  it("uses a multiton's key option", () => {
    const registry = createRegistry().register('user', (c, point, query: { id: number }) => ({ ...query }), {
      model: 'multiton',
      key: ({ id }) => id,
    })
    expect(registry.user({ id: 1 })).toBe(registry.user({ id: 1 }))
    expect(registry.user({ id: 1 })).not.toBe(registry.user({ id: 2 }))
  })

  it('refuses arguments for a singleton, a value and a scoped service, built or not', () => {
    const registry = jsRegistry()
      .register('one', () => 1)
      .registerValue('value', 1)
      .register('scoped', () => 1, { model: 'scoped' })
    for (const holder of [registry.createScope({ given: 1 }), registry]) {
      for (const name of holder === registry ? ['one', 'value'] : ['one', 'value', 'scoped', 'given']) {
        expect(thrownBy(() => holder.get(name, 1))).toMatchObject({ code: 'ARGUMENT', path: [name] })
        expect(holder.get(name)).toBe(1)
        expect(() => holder.get(name, undefined)).toThrow(ArgumentError)
      }
    }
  })
})

describe('replacing', () => {
  it('holds from the next get, and leaves what was built', () => {
    const registry = createRegistry()
      .registerValue('n', 1)
      .register('built', (c) => c.n)
      .register('fresh', (c) => c.n, { model: 'prototype' })
    const repeat = () => Array.from({ length: 20 }, () => registry.fresh)
    expect([registry.built, ...new Set(repeat())]).toEqual([1, 1])
    registry.register('n', () => 2)
    expect([registry.n, registry.built, ...new Set(repeat())]).toEqual([2, 1, 2])
    expect(registry.keys()).toEqual(['n', 'built', 'fresh'])
  })

  it('gives a factory that asks for its own name what it replaced or shadows', () => {
    const parent = createRegistry()
      .register('log', () => 'base')
      .register('log', (c) => `one(${c.log})`)
      .register('log', (c) => `two(${c.get('log')})`, { model: 'prototype' })
    const child = createContainer(parent).register('log', (c) => [c.log], { model: 'prototype' })
    for (let round = 0; round < 20; round++) expect(child.log).toEqual(['two(one(base))'])
  })
})

describe('hierarchy', () => {
  const root = createRegistry({ name: 'app' }).registerValue('a', 1)
  const unnamed = createContainer(root).registerValue('b', 2)
  const leaf = createContainer(unnamed, 'leaf').registerValue('c', 3).registerValue('10', 0).registerValue('2', 0)

  it('knows its place', () => {
    expect([root.name, unnamed.name, leaf.name]).toEqual(['app', '', 'leaf'])
    expect([root.fullname, unnamed.fullname, leaf.fullname]).toEqual(['app', 'app', 'app.leaf'])
    expect(root.parent).toBeUndefined()
    expect(leaf.parent).toBe(unnamed)
    expect(leaf.root).toBe(root)
    expect([leaf.descendedFrom(root), leaf.descendedFrom(leaf), root.descendedFrom(leaf)]).toEqual([true, true, false])
  })

  it('tells own services from inherited ones', () => {
    expect([leaf.a, leaf.get('b')]).toEqual([1, 2])
    expect(leaf.keys()).toEqual(['c', '10', '2'])
    expect([leaf.hasKey('c'), leaf.hasKey('a'), leaf.knowsKey('a'), root.knowsKey('c')]).toEqual([
      true,
      false,
      true,
      false,
    ])
    expect(['c', 'register', 'fullname', 'a', 'toString'].map((name) => leaf.respondsTo(name))).toEqual([
      true,
      true,
      true,
      false,
      false,
    ])
    expect(leaf.findDefinition('a')?.container).toBe(root)
    expect(leaf.findDefinition('nope')).toBeUndefined()
  })

  it('has built-in services only in a registry, and does not list them', () => {
    expect([root.knowsKey('logFor'), root.knowsKey('loggingInterceptor'), root.keys()]).toEqual([true, true, ['a']])
    expect(createContainer().knowsKey('logFor')).toBe(false)
  })

  it("takes a factory's c for a parent", () => {
    const registry = root.fork().register('child', (c) => createContainer(c, 'child').register('d', (c) => c.a + 1))
    expect(registry.child.d).toBe(2)
    expect(registry.child.parent).toBe(registry)
  })

  it('has exactly the members of the contract', () => {
    const members =
      `register registerValue registerAsync get define builder namespace namespaceDefine require use useOnly
      defaults intercept pipeline findDefinition keys hasKey knowsKey respondsTo name parent root descendedFrom fullname
      declare declareScope createScope start dispose fork constructor`.split(/\s+/)
    expect(Object.getOwnPropertyNames(Object.getPrototypeOf(root)).toSorted()).toEqual(members.toSorted())
  })
})

describe('awkward names', () => {
  const names = [
    'constructor',
    'toString',
    '__proto__',
    'then',
    'toJSON',
    'name',
    'get',
    'keys',
    'hasOwnProperty',
    'dispose',
  ]

  it.each(names)('%s is unknown until registered, then works through get at any depth', (name) => {
    const registry = jsRegistry().namespace('a', (a: unknown) => untyped(a).namespace('b'))
    for (const path of [name, `a.${name}`, `a.b.${name}`]) {
      expect([registry.knowsKey(path), registry.hasKey(path), registry.findDefinition(path)]).toEqual([
        false,
        false,
        undefined,
      ])
      expect(() => registry.get(path)).toThrow(ServiceNotFoundError)
    }
    registry.registerValue(name, 'outer').register('user', (c: unknown) => untyped(c).get(name))
    registry.a.b.register(name, () => 'inner')
    expect([name, `a.${name}`, `a.b.${name}`, 'user'].map((path) => registry.get(path))).toEqual([
      'outer',
      'outer',
      'inner',
      'outer',
    ])
    expect(registry.createScope({ [name]: 'given' }).get(name)).toBe('given')
    expect(registry.fork().get(`a.b.${name}`)).toBe('inner')
  })

  it('builds nothing when a container, builder, scope or c is awaited, printed or spread', async () => {
    const factory = vi.fn(() => () => {})
    const registry = jsRegistry()
    for (const name of [...names, 'inspect', 'valueOf', 'href', 'plain']) registry.register(name, factory)
    const look = (subject: object) => {
      inspect(subject, { showHidden: true, depth: 5 })
      JSON.stringify(subject)
      String(untyped(subject))
      expect({ ...subject }).toEqual({})
      return Promise.resolve(subject)
    }
    registry.register('looker', (c: object) => [c, look(c)], { model: 'prototype' })
    const kept = Array.from({ length: 20 }, () => registry.looker[0])
    for (const subject of [registry, registry.builder, registry.createScope(), ...kept]) {
      expect((await look(subject)) === subject).toBe(true)
    }
    expect(factory).not.toHaveBeenCalled()
  })
})

describe('defaults', () => {
  it('merges with use and replaces with useOnly, returning the previous ones', () => {
    const registry = createRegistry()
    expect(registry.use({ model: 'prototype' })).toEqual({})
    expect(registry.use({ dispose: false })).toEqual({ model: 'prototype' })
    const defined = registry.register('many', () => ({})).register('one', () => ({}), { model: 'singleton' })
    expect([defined.many === defined.many, defined.one === defined.one]).toEqual([false, true])
    expect(registry.useOnly({})).toEqual({ model: 'prototype', dispose: false })
    expect(registry.defaults).toEqual({})
  })

  it('holds for a block only, even one that throws', () => {
    const registry = createRegistry()
      .use({ model: 'multiton' }, (c) => c.register('box', (c, point, n: number) => ({ n })).registerValue('value', 1))
      .register('after', () => ({}))
    expect(registry.box(1)).toBe(registry.box(1))
    expect([registry.value, registry.findDefinition('after')?.options.model]).toEqual([1, 'singleton'])
    expect(() => registry.useOnly({ model: 'prototype' }, () => JSON.parse('{'))).toThrow(SyntaxError)
    expect(registry.defaults).toEqual({})
  })

  it('refuses a scoped or multiton default without a block', () => {
    const registry = jsRegistry()
    for (const model of ['scoped', 'multiton_deferred']) expect(() => registry.use({ model })).toThrow(/needs a block/)
    expect(registry.defaults).toEqual({})
  })

  it('is copied to a child when it is made, and to a namespace where it is declared', () => {
    const registry = createRegistry().use({ dispose: false }, (c) => c.namespace('inner'))
    registry.use({ model: 'prototype' })
    const child = createContainer(registry)
    registry.useOnly({})
    expect([registry.inner.defaults, child.defaults]).toEqual([{ dispose: false }, { model: 'prototype' }])
  })

  it('applies to namespaces too', () => {
    const registry = createRegistry().use({ model: 'prototype' }, (c) => c.namespace('fresh'))
    expect(registry.fresh).not.toBe(registry.fresh)
  })
})
