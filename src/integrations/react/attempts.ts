import type { Source } from './lease.js'
import type { TreeHandle } from './tree.js'

/** Long enough for React to render again after a promise has settled. */
const PATIENCE = 1000

interface Attempt {
  readonly handle: TreeHandle
  /** How many of the promises that it gave out React may still be waiting for. */
  promises: number
}

/**
 * The trees of providers that gave out a promise before they had mounted. With no boundary below a `Provider`, React
 * forgets it when a component suspends. The next attempt would then build the promise again, and so on without end.
 *
 * A server must not use this, because its next attempt is another user's request.
 */
export class Attempts {
  private readonly byContainer = new WeakMap<Source, Attempt>()

  /** The tree that an earlier attempt has left. */
  resume(container: Source): TreeHandle | undefined {
    const handle = this.byContainer.get(container)?.handle
    return handle && !hasMounted(handle) ? handle : undefined
  }

  /** Keeps the tree until React has had time to come back for the promise. */
  keep(handle: TreeHandle, promise: Promise<unknown>): void {
    if (hasMounted(handle)) return
    const container = handle.tree.root.source
    const latest = this.byContainer.get(container)
    const attempt = latest?.handle === handle ? latest : { handle, promises: 0 }
    this.byContainer.set(container, attempt)
    attempt.promises++

    const letGo = (): void => {
      attempt.promises--
      if (attempt.promises === 0 && this.byContainer.get(container) === attempt) this.byContainer.delete(container)
    }
    const settled = (): void => (hasMounted(handle) ? letGo() : void setTimeout(letGo, PATIENCE))
    promise.then(settled, settled)
  }
}

const hasMounted = ({ tree }: TreeHandle): boolean => tree.root.state !== 'draft'
