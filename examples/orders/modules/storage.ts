import { PGlite } from '@electric-sql/pglite'
import { construct, type Container } from 'typed-needle'
import { Session } from '../session.js'

const SCHEMA = `
  create table if not exists products (
    sku text primary key,
    cents integer not null,
    stock integer not null check (stock >= 0)
  );
  create table if not exists orders (
    id serial primary key,
    customer text not null,
    sku text not null references products,
    quantity integer not null,
    cents integer not null
  );
  insert into products values ('needle', 150, 1000), ('thread', 320, 1000), ('loom', 90000, 3)
    on conflict do nothing;`

async function openDatabase(dataDir: string): Promise<PGlite> {
  const db = await PGlite.create(dataDir)
  await db.exec(SCHEMA)
  return db
}

export function registerServices(app: Container<{ config: { dataDir: string } }>) {
  return app.namespace('storage', (ns) =>
    ns
      .registerAsync('db', (c) => openDatabase(c.config.dataDir), { dispose: 'close' })
      .register('session', construct(Session, 'db'), { model: 'scoped' }),
  )
}
