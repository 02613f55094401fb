import { expectTypeOf } from 'expect-type'
import {
  type Container,
  createRegistry,
  defaultHooks,
  type InterceptorFactory,
  type Pipeline,
  type PipelineElement,
  type ServicesOf,
} from 'typed-needle'
import { Adder, Calculator, Db } from './fixtures.js'

const registry = createRegistry()
  .register('calc', () => new Calculator(new Adder()), { model: 'singleton_deferred_initialize', initMethod: 'warm' })
  .register('twice', () => (n: number) => n * 2, { model: 'prototype_deferred' })
  .register('db', async () => new Db())
  .register('jobs', () => ({ run: async () => {}, stop: () => {} }))
  .namespace('ops', (ns) => ns.register('add', () => new Adder()))

registry.intercept('calc').doing((call, next) => {
  expectTypeOf(call.method).toEqualTypeOf<'divide' | 'describe' | 'load' | 'warm' | 'connect'>()
  expectTypeOf(call.target).toEqualTypeOf<Calculator>()
  if (call.method === 'divide') expectTypeOf(call.args).toEqualTypeOf<[left: number, right: number]>()
  // @ts-expect-error the arguments keep their types
  if (call.method === 'describe') call.args = [1]
  return next()
})
registry
  .intercept('twice')
  .doing((call, next) => (expectTypeOf(call.method).toEqualTypeOf<'call'>(), next() + call.args[0]))
registry
  .intercept('db')
  .withOptions({ include: ['query'] })
  .doing(async (call, next) => (await next()).slice(1))
registry.intercept('ops.add').doing((call, next) => next() + 1)
registry.ops
  .intercept('calc')
  .withOptions({ exclude: ['divide', 'describe', 'warm'] })
  .doing(async (call, next) => await next())
// @ts-expect-error stop is synchronous, though a promise of nothing would suit run
registry.intercept('jobs').doing(async (call, next) => await next())

// A factory's own options are typed, and may be absent.
const labelled: InterceptorFactory<{ label: string }> = (point, options) => (call, next) => {
  expectTypeOf(options.label).toEqualTypeOf<string | undefined>()
  return next()
}
registry
  .intercept('calc')
  .with(() => labelled)
  .withOptions({ label: 'x', priority: 1, include: ['divide'] })
registry.intercept('ops.add').with(() => () => (call, next) => next() + call.args[1])
registry
  .intercept('calc')
  .with(() => labelled)
  // @ts-expect-error a mistyped option
  .withOptions({ label: 1 })
registry
  .intercept('calc')
  .with((c) => c.loggingInterceptor)
  // @ts-expect-error an unknown option
  .withOptions({ label: 'x' })

// The chained forms keep the chain.
declare const element: PipelineElement
const chained = registry
  .intercept('calc', (i) => i.with((c) => c.loggingInterceptor))
  .pipeline('calc', (p) =>
    p
      .add(element, { priority: 1 })
      .add('deferred')
      .add('same', (request, next) => next()),
  )
expectTypeOf<ServicesOf<typeof chained>>().toEqualTypeOf<ServicesOf<typeof registry>>()
expectTypeOf(registry.pipeline('ops.add')).toEqualTypeOf<Pipeline<Adder>>()
expectTypeOf(registry.registerAsync('slow', () => 1).pipeline('slow')).toEqualTypeOf<Pipeline<Promise<number>>>()

// Hooks are typed, and stay out of the map.
const hooked = createRegistry()
  .registerValue(
    'namespaceImplFactory',
    (parent, name) => (
      expectTypeOf(parent).toEqualTypeOf<Container>(),
      defaultHooks.namespaceImplFactory(parent, name)
    ),
  )
  .register('definitionContextFactory', () => defaultHooks.definitionContextFactory)
  .registerValue('interceptorImplFactory', () => defaultHooks.interceptorImplFactory().withOptions({ priority: 1 }))
expectTypeOf<keyof ServicesOf<typeof hooked>>().toBeNever()
// @ts-expect-error a hook cannot be async
createRegistry().registerAsync('interceptorImplFactory', () => defaultHooks.interceptorImplFactory)
