import { expectTypeOf } from 'expect-type'
import { describe, expect, it, vi } from 'vitest'
import { ArgumentError, createContainer, createRegistry, defaultHooks, type Namespace } from '../src/index.js'
import { Adder, Calculator, jsRegistry, type Untyped, untyped } from './support/helpers.js'

describe('the builder', () => {
  it('registers declared names, and infers their types', () => {
    const registry = createRegistry<'add' | 'calc'>().define((b) =>
      b.add(() => new Adder()).calc((c) => new Calculator(c.add), { model: 'prototype' }),
    )
    expectTypeOf(registry.calc).toEqualTypeOf<Calculator>()
    expect(registry.calc).not.toBe(registry.calc)
    expect(registry.calc.adder).toBe(registry.add)
  })

  it('takes the members of an interface in any order', () => {
    const registry = createRegistry<{ calc: Calculator; ops: Namespace<{ add: Adder }> }>().define((b) =>
      b.calc((c) => new Calculator(c.ops.add)).namespaceDefine('ops', (b) => b.add(() => new Adder())),
    )
    expect(registry.calc.adder).toBe(registry.ops.add)
  })

  it('is one object, given as argument and as this', () => {
    const registry = createRegistry()
    const seen: unknown[] = []
    const returned = registry.define(function (b) {
      seen.push(this, b)
    })
    expect(returned).toBe(registry)
    expect(seen.map((each) => each === registry.builder)).toEqual([true, true])
    expect(registry.builder.container).toBe(registry)
  })

  it('keeps every defining member on the builder', async () => {
    const { builder } = createRegistry()
    const chained = await builder
      .declare<'name'>()
      .declareScope<{ user: string }>()
      .name(() => new Adder())
      .registerValue('value', 1)
      .registerAsync('slow', () => 2)
      .namespace('lazy')
      .use({ model: 'prototype' }, (b) => b.register('fresh', () => ({})))
      .useOnly({}, (b) => b.name(() => new Adder()))
      .intercept('name', (i) => i.doing((call, next) => next() + 1))
      .pipeline('name', (p) => p.add('initialize'))
      .require(Promise.resolve(() => {}))
    expect(chained === untyped(builder)).toBe(true)
    const app = await chained.container.start()
    expect(app.keys()).toEqual(['name', 'value', 'slow', 'lazy', 'fresh'])
    expect(app.get('name').add(1, 1)).toBe(3)
    expect(builder.use({})).toEqual({})
  })

  it('simply registers any name for JavaScript', () => {
    const registry = jsRegistry().define((b: Untyped) =>
      b
        .anything(() => 1)
        .useful(() => 2)
        .get(() => 3),
    )
    expect(['anything', 'useful', 'get'].map((name) => registry.get(name))).toEqual([1, 2, 3])
    expect(() => registry.builder.broken()).toThrow(ArgumentError)
  })
})

describe('hooks', () => {
  it('makes namespaces with the nearest namespaceImplFactory', () => {
    const marking = (mark: string) => (parent: Untyped, name: string) =>
      defaultHooks.namespaceImplFactory(parent, name).registerValue('mark', mark)
    const registry = createRegistry()
      .registerValue('namespaceImplFactory', marking('outer'))
      .namespace('a', (a) => a.register('namespaceImplFactory', () => marking('inner')).namespace('b'))
    expect(['a.mark', 'a.b.mark'].map((path) => untyped(registry).get(path))).toEqual(['outer', 'inner'])
    expect(registry.a.b.fullname).toBe('a.b')
  })

  it('takes a namespace that the hook wrapped in a proxy', () => {
    const wrapper = vi.fn((parent: Untyped, name: string) => new Proxy(createContainer(parent, name), {}))
    const registry = jsRegistry()
      .registerValue('namespaceImplFactory', wrapper)
      .namespaceDefine('a', (b: Untyped) => b.n(() => 1))
    expect(registry.a).toBe(wrapper.mock.results[0]?.value)
    expect([registry.a.n, registry.get('a.n')]).toEqual([1, 1])
  })

  it('makes builders with definitionContextFactory, and keeps a chain on its wrapper', () => {
    const used: unknown[] = []
    const registry = createRegistry<'a' | 'b'>()
      .registerValue(
        'definitionContextFactory',
        (container) =>
          new Proxy(defaultHooks.definitionContextFactory(container), {
            get: (builder, name) => (used.push(name), Reflect.get(builder, name)),
          }),
      )
      .define((b) => b.a(() => 1).b(() => 2))
    expect([used, registry.b]).toEqual([['a', 'b'], 2])
  })

  it('makes interceptors with interceptorImplFactory', () => {
    const registry = createRegistry()
      .registerValue('interceptorImplFactory', () => {
        const interceptor = defaultHooks.interceptorImplFactory()
        interceptor.withOptions({ exclude: ['add'] })
        return interceptor
      })
      .register('calc', () => new Calculator())
      .intercept('calc', (i) => i.doing(() => 0))
    expect([registry.calc.add(1, 1), registry.calc.divide(4, 2)]).toEqual([2, 0])
  })

  it('refuses a hook that is no function, or makes the wrong thing', () => {
    expect(() => jsRegistry().registerValue('definitionContextFactory', 1).builder).toThrow(ArgumentError)
    const registry = jsRegistry().registerValue('namespaceImplFactory', () => ({}))
    expect(() => registry.namespaceDefine('a', () => {})).toThrow(/must be a container/)
    expect(registry.hasKey('a')).toBe(false)
  })
})
