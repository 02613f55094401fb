import { Drafts } from './drafts.js'
import { Lease, type Source } from './lease.js'
import { Rejections } from './rejections.js'

/** Only React refers to a handle, so its collection shows that React is done with the tree. */
export interface TreeHandle {
  readonly tree: Tree
}

/** A `Provider` on the server, or in a render that is thrown away, runs no effect. Some engines lack this class. */
const abandoned =
  typeof FinalizationRegistry === 'function' ? new FinalizationRegistry((tree: Tree) => tree.close()) : undefined

/** The state of a `Provider`. On a server each has its own, so that nothing is shared between requests. */
export class Tree {
  readonly drafts = new Drafts()
  readonly rejections = new Rejections()
  /** The mounted providers. There are several if siblings have resumed the same attempt. */
  private readonly providers = new Set<object>()

  private constructor(readonly root: Lease) {}

  static plant(source: Source, onError: (error: unknown) => void): TreeHandle {
    const handle = { tree: new Tree(new Lease(source, onError)) }
    abandoned?.register(handle, handle.tree, handle.tree)
    return handle
  }

  commit(provider: object): void {
    this.providers.add(provider)
    abandoned?.unregister(this)
    this.root.state = 'committed'
    this.drafts.startExpiring()
  }

  release(provider: object): void {
    this.providers.delete(provider)
    if (this.providers.size === 0) this.close()
  }

  close(): void {
    this.drafts.clear()
    this.rejections.clear()
    void this.root.closeInner()
  }
}
