import type { Container, LoggingServices, Namespace } from 'typed-needle'
import { Refusal } from '../refusal.js'
import type { Transaction } from '../transaction.js'
import type { Stock } from './catalog.js'
import type { Gateway } from './payments.js'

export interface Order {
  id: number
  customer: string
  sku: string
  quantity: number
  cents: number
}

/** One customer's orders. No method takes a customer, so none can be given the wrong one. */
export class OrderBook {
  constructor(
    private readonly transaction: Transaction,
    private readonly customer: string,
  ) {}

  list(): Promise<Order[]> {
    return this.transaction.query('select * from orders where customer = $1 order by id', [this.customer])
  }

  async find(id: number): Promise<Order> {
    const [order] = await this.transaction.query<Order>('select * from orders where customer = $1 and id = $2', [
      this.customer,
      id,
    ])
    if (!order) throw new Refusal(404, `You have no order ${id}.`)
    return order
  }

  async add(sku: string, quantity: number, cents: number): Promise<Order> {
    const sql = 'insert into orders (customer, sku, quantity, cents) values ($1, $2, $3, $4) returning *'
    const [order] = await this.transaction.query<Order>(sql, [this.customer, sku, quantity, cents])
    if (!order) throw new Error('The insert returned no row.')
    return order
  }
}

export class Checkout {
  constructor(
    private readonly stock: Stock,
    private readonly book: OrderBook,
    private readonly gateway: Gateway,
  ) {}

  async place(sku: string, quantity: number): Promise<Order> {
    const order = await this.book.add(sku, quantity, await this.stock.reserve(sku, quantity))
    await this.gateway.charge(order.customer, order.cents)
    return order
  }
}

type Needs = LoggingServices & { payments: Namespace<{ gateway: Gateway }> }

interface ScopedNeeds {
  user: string
  storage: Namespace<{ transaction: Transaction }>
  catalog: Namespace<{ stock: Stock }>
}

export function registerServices(c: Container<Needs, ScopedNeeds>) {
  return c.namespace('orders', (ns) =>
    ns.use({ model: 'scoped' }, (ns) =>
      ns
        .register('book', (c) => new OrderBook(c.storage.transaction, c.user))
        .register('checkout', (c) => new Checkout(c.catalog.stock, c.book, c.payments.gateway))
        .intercept('checkout', (i) => i.with((c) => c.loggingInterceptor)),
    ),
  )
}
