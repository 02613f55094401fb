import { readOptions } from '../guards.js'
import { type Build, STARTING } from '../pipeline/build.js'
import { disposedError } from '../pipeline/failures.js'
import { clock } from '../pipeline/instances.js'
import type { Failure } from '../pipeline/keeper.js'
import { isPromise } from '../pipeline/promises.js'
import type { Catalog } from './catalog.js'
import type { Definition } from './definition.js'
import { aggregate, closeInstances, withParts } from './disposal.js'
import { allDefinitions } from './namespace.js'
import { sortKey } from './position.js'

export interface StartRun {
  eager: boolean
  done?: Promise<void>
}

function assertOpen({ keeper }: Catalog): void {
  if (keeper.state !== 'open') throw disposedError('start')
}

async function buildNow(definition: Definition): Promise<void> {
  assertOpen(definition.home)
  const result = definition.resolve(definition.home, undefined, undefined, STARTING)
  if (isPromise(result)) await result
}

async function buildAll(catalog: Catalog, run: StartRun): Promise<void> {
  const definitions = allDefinitions(catalog)
  const asyncServices = definitions.filter(({ kind }) => kind === 'async')
  asyncServices.sort((left, right) => (sortKey(left) < sortKey(right) ? -1 : 1))
  for (const definition of asyncServices) await buildNow(definition)

  const failures: Failure[] = []
  for (const definition of run.eager ? definitions : []) {
    if (definition.kind !== 'factory' || !definition.has('singleton') || definition.has('deferred')) continue
    await buildNow(definition).catch((error: unknown) => failures.push([definition.fullname, error]))
  }
  assertOpen(catalog)
  if (failures.length > 0) throw aggregate('start', failures)
}

async function startOrRollBack(catalog: Catalog, run: StartRun): Promise<void> {
  const { keeper, parent } = catalog
  let began = Infinity
  try {
    // A factory that made this container may be part of the parent's start, which then could never end.
    // The await is always made, so that `run.done` is set before any factory runs.
    await (parent && catalog.maker === parent.maker && start(parent))
    began = clock
    await buildAll(catalog, run)
  } catch (cause) {
    // A disposal under way closes everything anyway, and in one order.
    if (keeper.state !== 'open') throw cause
    const isNew = ({ finishedAt, point }: Build): boolean => finishedAt > began && point.kind !== 'value'
    const failures = await closeInstances(keeper, isNew)
    for (const part of withParts(keeper)) part.evict(isNew)
    throw failures.length > 0 ? aggregate('undo the failed start of', failures, { cause }) : cause
  } finally {
    catalog.starting = undefined
  }
}

export async function start(catalog: Catalog, options?: unknown): Promise<void> {
  const { eager } = readOptions('start()', options, { eager: ['a boolean', (value) => typeof value === 'boolean'] })
  const run = (catalog.starting ??= { eager: false })
  if (eager) run.eager = true
  await (run.done ??= startOrRollBack(catalog, run))
}
