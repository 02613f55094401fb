import { expectTypeOf } from 'expect-type'
import { describe, expect, it, vi } from 'vitest'
import { ArgumentError, type Container, createContainer, createRegistry } from '../src/index.js'
import { registerServices } from './support/billing-module.js'
import { fail, jsRegistry, tick } from './support/helpers.js'

const base = () => createRegistry().registerValue('rate', 2)

describe('require', () => {
  it('takes a function, or an object that holds one', () => {
    expectTypeOf(base().require(registerServices).total).toEqualTypeOf<number>()
    expect([base().require(registerServices).total, base().require({ registerServices }).total]).toEqual([20, 20])
  })

  it('takes an import, with a target and a method', async () => {
    const registry = await base().require(import('./support/billing-module.js'))
    const extended = await registry.require(import('./support/billing-module.js'), 'App.Billing', 'install')
    expect(extended).toBe(registry)
    expect([extended.total, extended.currency]).toEqual([20, 'EUR'])
  })

  it('runs a module once for each container, in whatever form', async () => {
    const module = vi.fn()
    const registry = jsRegistry().require(module).require(module).require({ registerServices: module })
    await Promise.all([registry.require(Promise.resolve(module)), registry.fork().require(module)])
    expect(module).toHaveBeenCalledOnce()
    jsRegistry().require(module)
    createContainer(base()).require(module)
    expect(module).toHaveBeenCalledTimes(3)
  })

  it('takes two instances of one class for two modules', () => {
    class Plugin {
      constructor(readonly name: string) {}
      registerServices(c: Container) {
        return c.registerValue(this.name, 1)
      }
    }
    expect(base().require(new Plugin('a')).require(new Plugin('b')).keys()).toEqual(['rate', 'a', 'b'])
  })

  it('lets modules require each other', () => {
    const first = (c: Container): unknown => c.require(second).registerValue('first', 1)
    const second = (c: Container): unknown => c.require(first).registerValue('second', 2)
    expect(createRegistry().require(first).keys()).toEqual(['second', 'first'])
  })

  it('waits for an async module, each time that it is required', async () => {
    const slow = async (c: Container) => (await tick(), c.registerValue('slow', 1))
    const registry = createRegistry()
    const [first, second] = [registry.require(slow), registry.require(slow)]
    expect([(await second).slow, (await first).slow]).toEqual([1, 1])
  })

  it('tries a failed module again', async () => {
    const module = vi
      .fn()
      .mockImplementationOnce(() => fail(new Error('sync')))
      .mockRejectedValueOnce(new Error('async'))
    const registry = jsRegistry()
    expect(() => registry.require(module)).toThrow('sync')
    await expect(registry.require(module)).rejects.toThrow('async')
    registry.require(module).require(module)
    expect(module).toHaveBeenCalledTimes(3)
  })

  it('refuses a string, showing the import() form', () => {
    expect(() => jsRegistry().require('./billing.js')).toThrow("require(import('./billing.js'))")
  })

  it.each([[undefined], [1], [{}], [{ A: {} }, 'A.B'], [{ A: {} }, 'A', 'install'], [() => {}, 1], [() => {}, '', 1]])(
    'refuses %o',
    (...args: unknown[]) => {
      expect(() => jsRegistry().require(...args)).toThrow(ArgumentError)
    },
  )
})
