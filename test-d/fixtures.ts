export declare class Adder {
  add(left: number, right: number): number
}

export declare class Calculator {
  constructor(adder: Adder)
  divide(left: number, right: number): number
  describe(label: string): string
  load(id: string): Promise<number>
  warm(): void
  connect(): Promise<void>
}

export declare class Db {
  query(sql: string): Promise<unknown[]>
  close(): void
}

export declare class Postgres extends Db {
  listen(channel: string): void
}
