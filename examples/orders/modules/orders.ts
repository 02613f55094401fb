import { construct, type Container, type Group, type LoggingServices, type Namespace } from 'typed-needle'
import { Refusal } from '../refusal.js'
import type { Session } from '../session.js'
import type { Stock } from './catalog.js'
import type { Routes } from './http.js'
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
    private readonly session: Session,
    private readonly customer: string,
  ) {}

  list(): Promise<Order[]> {
    return this.session.query('select * from orders where customer = $1 order by id', [this.customer])
  }

  async find(id: number): Promise<Order> {
    const [order] = await this.session.query<Order>('select * from orders where customer = $1 and id = $2', [
      this.customer,
      id,
    ])
    if (!order) throw new Refusal(404, `You have no order ${id}.`)
    return order
  }

  async add(sku: string, quantity: number, cents: number): Promise<Order> {
    const sql = 'insert into orders (customer, sku, quantity, cents) values ($1, $2, $3, $4) returning *'
    const [order] = await this.session.query<Order>(sql, [this.customer, sku, quantity, cents])
    if (!order) throw new Error('The insert returned no row.')
    return order
  }
}

export class Checkout {
  constructor(
    private readonly session: Session,
    private readonly stock: Stock,
    private readonly book: OrderBook,
    private readonly gateway: Gateway,
  ) {}

  /** If the charge fails, nothing is kept. If it succeeds, the order stands, even when its client has gone. */
  place(sku: string, quantity: number): Promise<Order> {
    return this.session.transaction(async () => {
      const cents = await this.stock.reserve(sku, quantity)
      const order = await this.book.add(sku, quantity, cents)
      await this.gateway.charge(order.customer, cents)
      return order
    })
  }
}

const ORDER_ID = { type: 'object', properties: { id: { type: 'integer', minimum: 1, maximum: 2 ** 31 - 1 } } }

const NEW_ORDER = {
  type: 'object',
  required: ['sku', 'quantity'],
  properties: {
    sku: { type: 'string', pattern: '^[\\w-]{1,40}$' },
    quantity: { type: 'integer', minimum: 1, maximum: 1000 },
  },
}

const routes: Routes = async (server) => {
  server.get('/orders', ({ scope }) => scope.orders.book.list())

  server.get<{ Params: Pick<Order, 'id'> }>('/orders/:id', { schema: { params: ORDER_ID } }, ({ scope, params }) =>
    scope.orders.book.find(params.id),
  )

  server.post<{ Body: Pick<Order, 'sku' | 'quantity'> }>(
    '/orders',
    { schema: { body: NEW_ORDER } },
    ({ scope, body }, reply) => {
      reply.code(201)
      return scope.orders.checkout.place(body.sku, body.quantity)
    },
  )
}

interface Needs extends LoggingServices {
  payments: Namespace<{ gateway: Gateway }>
  routes: Group<Routes>
}

interface ScopedNeeds {
  user: string
  storage: Namespace<{ session: Session }>
  catalog: Namespace<{ stock: Stock }>
}

export function registerServices(app: Container<Needs, ScopedNeeds>) {
  return app
    .namespace('orders', (ns) =>
      ns
        .declare<{}, { book: OrderBook; checkout: Checkout }>()
        .define(
          {
            book: construct(OrderBook, 'storage.session', 'user'),
            checkout: construct(Checkout, 'storage.session', 'catalog.stock', 'book', 'payments.gateway'),
          },
          { model: 'scoped' },
        )
        .intercept('checkout', (i) => i.with((c) => c.loggingInterceptor)),
    )
    .namespace('routes', (group) => group.registerValue('orders', routes))
}
