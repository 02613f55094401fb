import { ListStore } from './store.js'

export interface Tea {
  name: string
  notes: string
  cents: number
}

export const teas: readonly Tea[] = [
  { name: 'Sencha', notes: 'Green, fresh and grassy', cents: 650 },
  { name: 'Assam', notes: 'Black, strong and malty', cents: 500 },
  { name: 'Rooibos', notes: 'Red, sweet and mild', cents: 425 },
]

/** Stands in for a request to a server. */
export async function fetchProfile(user: string) {
  await new Promise((resolve) => setTimeout(resolve, 600))
  return { name: user, usual: user === 'Alice' ? 'Sencha' : 'Assam' }
}

/** A plain class, which knows nothing of the container or of React. */
export class Cart extends ListStore<Tea> {
  readonly #user: string
  readonly #journal: ListStore<string>

  constructor(user: string, journal: ListStore<string>) {
    super()
    this.#user = user
    this.#journal = journal
  }

  close(): void {
    const names = this.items().map((tea) => tea.name)
    this.#journal.add(`Closed ${this.#user}’s cart: ${names.join(', ') || 'empty'}`)
  }
}
