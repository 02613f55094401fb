// A call of `start()`: it starts the ancestors, and then begins or joins the container's own run.
import { running } from '../core/lineage.js'
import type { Build } from '../core/records.js'
import type { ContainerState } from '../definitions/state.js'
import { type AbortSignal, BOOLEAN, isSignal, type OptionRules, readOptions } from '../support/guards.js'
import { newLatch } from '../support/promises.js'
import { abortError, assertNotDisposed, StartRun } from './start-run.js'

interface StartOptions {
  readonly eager?: boolean
  readonly signal?: AbortSignal | undefined
}

const rules: OptionRules = { eager: BOOLEAN, signal: ['an AbortSignal', isSignal] }

/** Whether a container has nothing left to start, and only runs its `stop`s. Its children may still do their work. */
function isDraining(catalog: ContainerState): boolean {
  const { keeper } = catalog
  if (!keeper.disposal || !keeper.isOpen) return false
  return catalog.everyDefinition().every(({ kind, slot }) => kind !== 'async' || slot.instance?.isPending === false)
}

/** `asker` is the factory that wants the start. It may be part of an ancestor's, which then must not be waited for. */
async function startAncestors(catalog: ContainerState, signal: StartOptions['signal'], asker?: Build): Promise<void> {
  const { parent } = catalog
  if (!parent || catalog.maker !== parent.maker) return
  if (asker?.open && asker.task?.run.isBuildingIn(parent.keeper)) return
  if (parent.parent) await startAncestors(parent, signal, asker)
  if (!isDraining(parent)) await startOwn(parent, { signal })
}

async function startOwn(catalog: ContainerState, { eager = false, signal }: StartOptions): Promise<void> {
  const { keeper } = catalog
  for (;;) {
    assertNotDisposed(keeper)
    if (signal?.aborted) throw abortError([], signal.reason)
    keeper.starting ??= new StartRun(catalog)
    const run = keeper.starting
    const aborted = newLatch()
    const abort = (): void => {
      run.abort(signal?.reason)
      aborted.open()
    }
    signal?.addEventListener('abort', abort)
    try {
      if (!run.halt) return await run.join(eager)
      // A run that has failed already is only waited for. This call tries again once that is undone.
      await Promise.race([run.ended.opened, aborted.opened])
    } finally {
      signal?.removeEventListener('abort', abort)
    }
  }
}

export async function start(catalog: ContainerState, given: unknown): Promise<void> {
  const options: StartOptions = readOptions('start()', given, rules)
  if (catalog.parent) await startAncestors(catalog, options.signal, running.build ?? catalog.madeDuringStart)
  await startOwn(catalog, options)
}
