import type { Transaction as Connection, PGlite } from '@electric-sql/pglite'

/** One request's transaction. It begins at the first query, and rolls back at disposal unless it was committed. */
export class Transaction {
  #connection: Promise<Connection> | undefined
  #ended: Promise<void> | undefined
  #end: (commit: boolean) => void = () => {}

  constructor(private readonly db: PGlite) {}

  async query<Row>(sql: string, parameters: unknown[] = []): Promise<Row[]> {
    const connection = await (this.#connection ??= this.#begin())
    return (await connection.query<Row>(sql, parameters)).rows
  }

  async commit(): Promise<void> {
    this.#end(true)
    await this.#ended
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#end(false)
    await this.#ended
  }

  /** PGlite keeps a transaction open for as long as its callback runs, and queues the others behind it. */
  #begin(): Promise<Connection> {
    const decision = new Promise<boolean>((resolve) => (this.#end = resolve))
    return new Promise((resolve, reject) => {
      this.#ended = this.db.transaction(async (connection) => {
        resolve(connection)
        if (!(await decision)) await connection.rollback()
      })
      this.#ended.catch(reject)
    })
  }
}
