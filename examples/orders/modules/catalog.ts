import { construct, type Container, type Group, type Namespace } from 'typed-needle'
import { Refusal } from '../refusal.js'
import type { Session } from '../session.js'
import type { Routes } from './http.js'

export interface Product {
  sku: string
  cents: number
  stock: number
}

export class Stock {
  constructor(private readonly session: Session) {}

  list(): Promise<Product[]> {
    return this.session.query('select * from products order by sku')
  }

  /** Takes items off the shelf, and returns their price. */
  async reserve(sku: string, quantity: number): Promise<number> {
    const [product] = await this.session.query<Product>('select * from products where sku = $1 for update', [sku])
    if (!product) throw new Refusal(422, `There is no product "${sku}".`)
    if (product.stock < quantity) throw new Refusal(409, `Only ${product.stock} of "${sku}" are in stock.`)
    await this.session.query('update products set stock = stock - $2 where sku = $1', [sku, quantity])
    return product.cents * quantity
  }
}

const routes: Routes = async (server) => {
  server.get('/products', ({ scope }) => scope.catalog.stock.list())
}

export function registerServices(
  app: Container<{ routes: Group<Routes> }, { storage: Namespace<{ session: Session }> }>,
) {
  return app
    .namespace('catalog', (ns) => ns.register('stock', construct(Stock, 'storage.session'), { model: 'scoped' }))
    .namespace('routes', (group) => group.registerValue('catalog', routes))
}
