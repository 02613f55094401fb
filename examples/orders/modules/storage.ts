import { PGlite } from '@electric-sql/pglite'
import type { Container } from 'typed-needle'
import { Transaction } from '../transaction.js'

const SCHEMA = `
  create table products (sku text primary key, cents integer not null, stock integer not null check (stock >= 0));
  create table orders (
    id serial primary key,
    customer text not null,
    sku text not null references products,
    quantity integer not null,
    cents integer not null
  );
  insert into products values ('needle', 150, 1000), ('thread', 320, 1000), ('loom', 90000, 3);`

async function openDatabase(): Promise<PGlite> {
  const db = await PGlite.create()
  await db.exec(SCHEMA)
  return db
}

export function registerServices(c: Container) {
  return c.namespace('storage', (ns) =>
    ns
      .registerAsync('db', openDatabase, { dispose: (db) => db.close() })
      .register('transaction', (c) => new Transaction(c.db), { model: 'scoped' }),
  )
}
