import type { Container } from 'typed-needle'
import { Refusal } from '../refusal.js'

export interface Gateway {
  charge(customer: string, cents: number): Promise<void>
}

/** Sells on account, up to a limit for each order. No money moves. */
function onAccount(limitCents: number): Gateway {
  return {
    async charge(customer, cents) {
      if (cents > limitCents) throw new Refusal(402, `${customer} may order up to ${limitCents} cents, not ${cents}.`)
    },
  }
}

export function registerServices(c: Container<{ config: { limitCents: number } }>) {
  return c.namespace('payments', (ns) => ns.register('gateway', (c) => onAccount(c.config.limitCents)))
}
