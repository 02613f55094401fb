import type { Container, Namespace } from 'typed-needle'
import { Refusal } from '../refusal.js'
import type { Transaction } from '../transaction.js'

export interface Product {
  sku: string
  cents: number
  stock: number
}

export class Stock {
  constructor(private readonly transaction: Transaction) {}

  list(): Promise<Product[]> {
    return this.transaction.query('select * from products order by sku')
  }

  /** Takes items off the shelf, and returns their price. */
  async reserve(sku: string, quantity: number): Promise<number> {
    const [product] = await this.transaction.query<Product>('select * from products where sku = $1 for update', [sku])
    if (!product) throw new Refusal(422, `There is no product "${sku}".`)
    if (product.stock < quantity) throw new Refusal(409, `Only ${product.stock} of "${sku}" are in stock.`)
    await this.transaction.query('update products set stock = stock - $2 where sku = $1', [sku, quantity])
    return product.cents * quantity
  }
}

export function registerServices(c: Container<{}, { storage: Namespace<{ transaction: Transaction }> }>) {
  return c.namespace('catalog', (ns) =>
    ns.register('stock', (c) => new Stock(c.storage.transaction), { model: 'scoped' }),
  )
}
