// Only tsd checks this file: it compares types by identity, so `any` matches nothing.
import { expectAssignable, expectNotAssignable, expectType } from 'tsd'
import {
  type Container,
  createRegistry,
  type Defaults,
  describeGraph,
  type Logger,
  type ServiceGraph,
  toMermaid,
} from 'typed-needle'

const registry = createRegistry({ name: 'app' }).registerValue('port', 80)

expectType<[string, string, string[]]>([registry.name, registry.fullname, registry.keys()])
expectType<boolean[]>([
  registry.hasKey('x'),
  registry.knowsKey('x'),
  registry.respondsTo('x'),
  registry.descendedFrom(registry.root),
])
expectType<Container | undefined>(registry.parent)
expectType<Container>(registry.root)
expectType<Defaults>(registry.defaults)
expectType<Defaults>(registry.use({ model: 'prototype' }))
expectType<Promise<void>>(registry.dispose())
expectType<number>(registry.fork().port)
expectType<Logger>(registry.logFor('name'))
expectType<ServiceGraph>(describeGraph(registry.registerAsync('db', () => 1)))
expectType<string>(toMermaid(describeGraph(registry)))
expectAssignable<Logger>(console)
expectAssignable<Container<{ port: number }>>(registry)
expectNotAssignable<Container<{ port: string }>>(registry)
