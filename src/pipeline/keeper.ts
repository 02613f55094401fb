import { ContainerDisposedError } from '../errors.js'
import { type Build, running } from './build.js'
import type { Instance } from './instance.js'

/** Holds what one container or scope has built, until it is disposed. */
export class Keeper {
  readonly instances = new Map<object, Instance>()
  state: 'open' | 'closing' | 'closed' = 'open'
  closing: Promise<[fullname: string, error: unknown][]> | undefined
  /** The instances with something to close. Unlike `instances`, it survives a reset. */
  closable: Instance[] | undefined
  inFlight: Set<Promise<unknown>> | undefined
  /** The scopes that have something to close. The others are not referenced, so they can be collected. */
  scopes: Set<Keeper> | undefined
  /** Keepers that close together with this one, in one order: those of its namespaces. */
  parts: Keeper[] | undefined

  /** For a scope, `parent` is what it was opened from. */
  constructor(readonly parent?: Keeper) {}

  get busy(): boolean {
    return !!(this.closable?.length || this.inFlight?.size || this.scopes?.size || this.closing)
  }

  /** While it is closing, only builds in flight and disposers are served. */
  isOpenTo(from: Build | undefined): boolean {
    const open = this.state === 'open' || (this.state === 'closing' && !!(from ?? running))
    return open && (this.parent?.isOpenTo(from) ?? true)
  }

  /** Takes instances out of the cache. Those with something to close stay in `closable`. */
  evict(matches: (instance: Instance) => boolean): void {
    for (const [key, instance] of this.instances) {
      if (!matches(instance)) continue
      this.instances.delete(key)
      instance.build.point.ready = undefined
    }
  }

  /** Call after anything that may change `busy`. */
  report(): void {
    const { parent } = this
    if (this.busy) parent && (parent.scopes ??= new Set()).add(this)
    else parent?.scopes?.delete(this)
    parent?.report()
  }
}

/** A scope, as far as pipelines know it. */
export interface ScopeKeeper extends Keeper {
  readonly facade: object
}

export function disposedError(action: string, path?: string[]): ContainerDisposedError {
  return new ContainerDisposedError(`Cannot ${action} after dispose(). Use a new scope, container or fork.`, path)
}
