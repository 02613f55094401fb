export interface Link<Item> {
  readonly item: Item
  older: Link<Item> | undefined
  newer: Link<Item> | undefined
}

/** A linked list, for items that come and go with every request. A `Set` would have to hash each of them. */
export class Chain<Item> {
  #newest: Link<Item> | undefined = undefined

  get isEmpty(): boolean {
    return this.#newest === undefined
  }

  add(item: Item): Link<Item> {
    const link = { item, older: this.#newest, newer: undefined }
    if (link.older !== undefined) link.older.newer = link
    this.#newest = link
    return link
  }

  /** Does nothing to a link that has been removed already. */
  remove(link: Link<Item>): void {
    const { older, newer } = link
    if (this.#newest === link) this.#newest = older
    if (older !== undefined) older.newer = newer
    if (newer !== undefined) newer.older = older
    link.older = undefined
    link.newer = undefined
  }

  /** The oldest first. */
  items(): Item[] {
    const items = []
    for (let link = this.#newest; link; link = link.older) items.push(link.item)
    return items.reverse()
  }
}
