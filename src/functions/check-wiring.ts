import { type Container, createChild } from '../container/container.js'
import { NO_ARGS } from '../core/build.js'
import { viewOf } from '../core/facades.js'
import type { View } from '../core/records.js'
import { give } from '../core/resolver.js'
import type { Point } from '../definitions/point.js'
import { type ContainerState, stateOf } from '../definitions/state.js'
import { NeedleError, ServiceNotStartedError } from '../support/errors.js'
import { isError, isObject, refuse, show } from '../support/guards.js'
import { isPromise } from '../support/promises.js'
import type { ScopeArgs } from '../types/api/scope.js'
import type { Checked } from '../types/state/maps.js'
import type { AnyState, Incomplete, Wired } from '../types/state/state.js'

/** A factory's first two parameters are `c` and `point`. */
const takesArguments = ({ lifetime, factory }: Point): boolean =>
  lifetime === 'multiton' || (lifetime === 'prototype' && factory.length > 2)

/** An instance of a prototype belongs to whoever asked for it, which here is the check. */
function closeWithScope({ scope }: View, { name, settings }: Point, service: unknown): void {
  const options = { dispose: settings.dispose }
  createChild(scope?.facade, { owned: true }).useOnly(options, (holder: Container) =>
    holder.register(name, () => service).get(name),
  )
}

/** Builds one service, or all that are in a namespace. Resolves to what went wrong. */
async function build(point: Point, view: View): Promise<unknown[]> {
  try {
    let service = give(point, view, NO_ARGS)
    if (point.namespace) {
      const inside = viewOf(service)
      return await buildAll((inside.catalog as ContainerState).listed(), inside)
    }
    if (point.kind === 'factory' && isPromise(service)) service = await service
    // Any look at a stand-in builds it.
    if (point.isDeferred && isObject(service)) Object.getPrototypeOf(service)
    if (point.lifetime === 'prototype' && !point.isOwned) closeWithScope(view, point, service)
    return []
  } catch (error) {
    return [error]
  }
}

/** Asks for them all at once, so that no promise can be rejected before it is awaited. */
async function buildAll(points: Point[], view: View): Promise<unknown[]> {
  const errors = await Promise.all(points.filter((point) => !takesArguments(point)).map((point) => build(point, view)))
  return errors.flat()
}

const withInherited = (catalog: ContainerState): Point[] => [
  ...(catalog.parent ? withInherited(catalog.parent) : []),
  ...catalog.listed(),
]

async function startAndBuild(app: Container, values: unknown): Promise<unknown[]> {
  const scope = viewOf(app.createScope(values))
  try {
    await app.start()
  } catch (error) {
    // The failed start has been undone, so every async service is missing now.
    const others = await buildAll(withInherited(stateOf(app)), scope)
    const causes: unknown[] = error instanceof AggregateError ? error.errors : [error]
    return [...causes, ...others.filter((other) => !(other instanceof ServiceNotStartedError))]
  }
  return buildAll(withInherited(stateOf(app)), scope)
}

/** What the errors of one fault have in common, whichever dependent ran into it. */
function faultOf({ code, path, message }: NeedleError): string {
  const last = path.at(-1) ?? message
  if (code === 'CIRCULAR_DEPENDENCY') return `${code} ${path.slice(path.indexOf(last), -1).sort().join()}`
  // This message names the singleton that reaches into a scope, which is the one at fault.
  if (code === 'SCOPE_REQUIRED') return message.split('\n')[0] as string
  return `${code} ${last}`
}

/** Keeps the error with the shortest path for each fault. */
function onceEach(errors: unknown[]): unknown[] {
  const faults = new Map<unknown, unknown>()
  for (const error of errors) {
    if (!(error instanceof NeedleError)) {
      faults.set(error, error)
      continue
    }
    const known = faults.get(faultOf(error)) as NeedleError | undefined
    if (!known || error.path.length < known.path.length) faults.set(faultOf(error), error)
  }
  return [...faults.values()]
}

function wiringError(faults: unknown[]): AggregateError {
  const lines = faults.map((fault) => `- ${isError(fault) ? fault.message.replaceAll('\n', '\n  ') : show(fault)}`)
  const heading = `The wiring has ${faults.length} ${faults.length === 1 ? 'fault' : 'faults'}.`
  return new AggregateError(faults, [heading, ...lines].join('\n'))
}

/**
 * For a test. It starts a fork of `app`, opens a scope with `values`, builds every service that takes no arguments, and
 * closes it all. It rejects with an `AggregateError` that has each fault once.
 *
 * @example
 * ```ts
 * await checkWiring(app.fork().registerValue('db', fakeDb), { user: 'test' })
 * ```
 */
export function checkWiring<Current extends AnyState>(
  app: Checked<Incomplete<Current>, Wired<Current> & { fork: unknown }>,
  ...values: ScopeArgs<Current>
): Promise<void>
export async function checkWiring(app: unknown, values?: unknown): Promise<void> {
  const subject = 'The first argument of checkWiring()'
  const view = viewOf(app, subject)
  if (view !== view.catalog.view) refuse(subject, 'a container', app)
  const fork = (app as Container).fork() as Container
  const errors = await startAndBuild(fork, values)
  await fork.dispose().catch((error: unknown) => errors.push(error))
  if (errors.length > 0) throw wiringError(onceEach(errors))
}
