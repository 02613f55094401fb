import { describe, expect, it, vi } from 'vitest'
import { createRegistry, describeGraph, toMermaid } from '../src/index.js'
import { jsRegistry, type Untyped } from './support/helpers.js'

const shop = (factory = () => 1) =>
  createRegistry()
    .registerValue('config', {})
    .register('db', (c) => [c.config, factory()])
    .register('db', (c) => c.db)
    .declareScope<{ user: string }>()
    .namespace('orders', (ns) => ns.register('cart', (c) => [c.db, c.user], { model: 'scoped' }))
    .register('page', (c) => c.orders.cart, { model: 'prototype' })

describe('the graph', () => {
  it('lists services as JSON, and builds none', () => {
    const factory = vi.fn(() => 1)
    const graph = describeGraph(shop(factory))
    expect(JSON.parse(JSON.stringify(graph))).toEqual(graph)
    expect(graph.services.map(({ fullname }) => fullname)).toEqual(['config', 'db', 'orders', 'orders.cart', 'page'])
    expect(graph.services[3]).toEqual({
      name: 'cart',
      path: 'orders.cart',
      fullname: 'orders.cart',
      namespace: 'orders',
      kind: 'factory',
      model: 'scoped',
      dependencies: [],
    })
    expect(factory).not.toHaveBeenCalled()
  })

  it('gives each service the path that get takes, in a named registry and in a namespace too', () => {
    const app = createRegistry({ name: 'shop' }).namespace('a', (a) =>
      a.namespace('b', (b) => b.registerValue('one', 1)),
    )
    const pathsIn = (container: Untyped) => describeGraph(container).services.map(({ path }) => path)
    expect(pathsIn(app)).toEqual(['a', 'a.b', 'a.b.one'])
    expect(pathsIn(app.a)).toEqual(['b', 'b.one'])
  })

  it('draws the dependencies seen so far, with namespaces as subgraphs', () => {
    const app = shop()
    void app.createScope({ user: 'a' }).page
    expect(toMermaid(describeGraph(app))).toMatchInlineSnapshot(`
      "flowchart LR
        s0["config<br>value"]
        s1["db<br>singleton"]
        subgraph s2["orders"]
          s3["cart<br>scoped"]
        end
        s4["page<br>prototype"]
        s1 --> s0
        s3 --> s1
        outside5(["user"])
        s3 --> outside5
        s4 --> s3"
    `)
  })

  it('sees a dependency that a busy factory first asks for late', () => {
    let calls = 0
    const app = createRegistry()
      .registerValue('usual', 1)
      .registerValue('rare', 2)
      .register('user', (c) => (++calls < 50 ? c.usual : c.rare), { model: 'prototype' })
    for (let round = 0; round < 50; round++) void app.user
    expect(describeGraph(app).services[2]?.dependencies).toEqual(['rare', 'usual'])
  })

  it('keeps names as text', () => {
    const names = ['"]; click x', '<img src=x>', 'end', 'a --> b', '#35;', 'line\nbreak', '`md`', '%%{init}%%']
    const app = jsRegistry().namespace('"ns"', (ns: Untyped) => names.forEach((name) => ns.registerValue(name, 1)))
    const lines = toMermaid(describeGraph(app)).split('\n')
    const labels = lines.slice(2, -1).map((line) => /^ +s\d+\["((?:[\w .-]|#\d+;)+)<br>value"\]$/.exec(line)?.[1])
    expect(labels.map((label) => label?.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(Number(code))))).toEqual(
      names,
    )
    expect(lines[1]).toBe('  subgraph s0["#34;ns#34;"]')
  })
})
