// One program for every runtime. It reports through `console.log`, which they all have.
import { createRegistry } from '../../dist/index.js'

function expect(actual, expected) {
  if (JSON.stringify(actual) !== JSON.stringify(expected)) {
    throw new Error(`Expected ${JSON.stringify(expected)}, got ${JSON.stringify(actual)}`)
  }
}

function failureOf(action) {
  try {
    return action()
  } catch ({ code, path }) {
    return [code, path.length]
  }
}

class Counter {
  #count = 0
  next() {
    return ++this.#count
  }
}

const events = []
const app = await createRegistry()
  .registerAsync('db', async () => ({ [Symbol.asyncDispose]: async () => events.push('db closed') }))
  .define((b) => b.counter(() => new Counter(), { model: 'singleton_deferred' }))
  .namespace('shop', (ns) =>
    ns
      .register('ticket', (c) => c.counter.next(), { model: 'prototype' })
      .register('pair', (c) => [c.ticket, c.ticket], { model: 'prototype' })
      .register('cart', (c) => ({ user: c.user, db: c.db }), {
        model: 'scoped',
        dispose: ({ user }) => events.push(`${user} closed`),
      }),
  )
  .register('endless', (c, point, depth) => c.get('endless', depth + 1), { model: 'prototype' })
  .intercept('counter', (i) => i.doing((call, next) => next() * 10))
  .start()

const scopes = ['ann', 'bob'].map((user) => app.createScope({ user }))
expect(
  scopes.map((scope) => scope.shop.cart.user),
  ['ann', 'bob'],
)
expect(Array.from({ length: 50 }, () => app.get('shop.pair')).at(-1), [990, 1000])
expect(
  failureOf(() => app.shop.cart),
  ['SCOPE_REQUIRED', 1],
)
expect(
  failureOf(() => app.get('endless', 0)),
  ['RESOLUTION_DEPTH', 501],
)

await scopes[0][Symbol.asyncDispose]()
await app.dispose()
expect(events, ['ann closed', 'bob closed', 'db closed'])
expect(
  failureOf(() => app.db),
  ['CONTAINER_DISPOSED', 1],
)
console.log('smoke passed')
