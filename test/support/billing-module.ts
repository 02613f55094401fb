import type { Container } from '../../src/index.js'

export function registerServices(c: Container<{ rate: number }>) {
  return c.register('total', (c) => c.rate * 10)
}

export const App = {
  Billing: {
    currency: 'EUR',
    install(c: Container) {
      return c.registerValue('currency', this.currency)
    },
  },
}
