import { createRegistry, type Logger } from 'typed-needle'
import * as catalog from './modules/catalog.js'
import * as orders from './modules/orders.js'
import * as payments from './modules/payments.js'
import * as storage from './modules/storage.js'

export function createShop(logger: Logger) {
  return createRegistry({ logger })
    .registerValue('config', { limitCents: 100_000 })
    .declareScope<{ user: string }>()
    .require(storage)
    .require(catalog)
    .require(payments)
    .require(orders)
}

export type Shop = Awaited<ReturnType<ReturnType<typeof createShop>['start']>>
