import { inspect } from 'node:util'
import { describe, expect, it, vi } from 'vitest'
import { createRegistry } from '../src/index.js'
import { Calculator, fail, jsRegistry, thrownBy, type Untyped } from './support/helpers.js'

const model = 'singleton_deferred'

describe('deferred services', () => {
  it('are not built by get, await, inspect, another service, an interceptor or disposal', async () => {
    const factory = vi.fn(() => new Calculator())
    const registry = createRegistry()
      .register('calc', factory, { model })
      .register('alias', (c) => c.calc)
      .register('fresh', (c) => c.calc, { model: 'prototype' })
      .register('promised', async (c) => c.calc)
    const standIn = await Promise.resolve(registry.calc)
    const aliases = [registry.alias, await registry.promised, ...Array.from({ length: 20 }, () => registry.fresh)]
    expect(aliases.every((alias) => alias === standIn)).toBe(true)
    expect(inspect(standIn)).toBe('[deferred calc]')
    registry.intercept('calc').doing((call, next) => next())
    expect(inspect(await Promise.resolve(registry.calc))).toBe('[deferred calc]')
    await registry.dispose()
    expect(factory).not.toHaveBeenCalled()
    expect(thrownBy(() => standIn.add(1, 1)).code).toBe('CONTAINER_DISPOSED')
  })

  it('are built once, at first use, and then print as themselves', () => {
    const factory = vi.fn(() => new Calculator())
    const { calc } = createRegistry().register('calc', factory, { model })
    expect([calc.add(1, 2), calc.add(1, 2), calc.calls]).toEqual([3, 3, 2])
    expect(inspect(calc)).toBe(inspect(factory.mock.results[0]?.value))
    expect(factory).toHaveBeenCalledOnce()
  })

  it.each(['even', 'odd'] as const)('let two services call each other, starting from %s', (first) => {
    type Parity = { test(n: number): boolean }
    const registry = createRegistry<{ even: Parity; odd: Parity }>().define((b) =>
      b
        .even(({ odd }) => ({ test: (n) => n === 0 || odd.test(n - 1) }))
        .odd(({ even }) => ({ test: (n) => n !== 0 && even.test(n - 1) }), { model }),
    )
    expect(registry[first].test(7)).toBe(first === 'odd')
  })

  it.each([model, 'prototype_deferred'])('report a %s edge that is used during construction', (deferredModel) => {
    const registry = jsRegistry()
      .register('a', (c: Untyped) => ({ size: c.b.size }))
      .register('b', (c: Untyped) => ({ size: c.a.size }), { model: deferredModel })
    expect(thrownBy(() => registry.a)).toMatchObject({ code: 'CIRCULAR_DEPENDENCY', path: ['a', 'b', 'a'] })
    expect(thrownBy(() => registry.b.size)).toMatchObject({ code: 'CIRCULAR_DEPENDENCY', path: ['b', 'a', 'b'] })
  })

  it('report a factory that uses its own stand-in', () => {
    const registry = jsRegistry().register('a', (c: Untyped) => ({ size: c.a.size }), { model })
    expect(thrownBy(() => registry.a.size)).toMatchObject({ code: 'CIRCULAR_DEPENDENCY', path: ['a', 'a'] })
  })

  it('throw for each failed build, and try again', () => {
    const cause = new Error('down')
    let attempts = 0
    const { calc } = createRegistry().register('calc', () => (++attempts < 3 ? fail(cause) : new Calculator()), {
      model,
    })
    for (let round = 0; round < 2; round++) expect(thrownBy(() => calc.calls)).toMatchObject({ cause, path: ['calc'] })
    expect([calc.add(1, 1), attempts]).toEqual([2, 3])
  })

  it.each([1, 'text', undefined, null, Promise.resolve({})])('refuse %o for a result', (result) => {
    const { a } = jsRegistry().register('a', () => result, { model })
    expect(thrownBy(() => a.length)).toMatchObject({
      code: 'ARGUMENT',
      path: ['a'],
      message: expect.stringContaining('only objects and functions can be deferred'),
    })
  })

  it('keep the arguments and the scope of their request', () => {
    const registry = createRegistry()
      .declareScope<{ user: string }>()
      .register('greeting', (c, point, word: string) => ({ text: `${word} ${c.user}` }), {
        model: 'prototype_deferred',
      })
    const [first, second] = ['a', 'b'].map((user) => registry.createScope({ user }).get('greeting', `hi-${user}`))
    expect([second?.text, first?.text]).toEqual(['hi-b b', 'hi-a a'])
  })
})
