import { construct, createRegistry } from 'typed-needle'
import { createBindings } from 'typed-needle/react'
import { Cart, fetchProfile, teas } from './shop.js'
import { ListStore } from './store.js'

export const app = createRegistry()
  // The whole page shares these.
  .registerValue('teas', teas)
  .register('journal', () => new ListStore<string>())
  // Each user's scope builds these for itself. The profile is a promise, and the cart closes with the scope.
  .declareScope<{ user: string }>()
  .register('profile', (c) => fetchProfile(c.user), { model: 'scoped' })
  .namespace('billing', (ns) =>
    ns.register('cart', construct(Cart, 'user', 'journal'), { model: 'scoped', dispose: 'close' }),
  )

export const { Provider, ScopeProvider, useService } = createBindings<typeof app>()
