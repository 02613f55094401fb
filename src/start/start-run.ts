import { abortFlight } from '../closing/closers.js'
import { flightsOf, type Keeper } from '../closing/keeper.js'
import { keeperOf } from '../core/build.js'
import type { Build, Run, Task } from '../core/records.js'
import type { Point } from '../definitions/point.js'
import type { ContainerState } from '../definitions/state.js'
import { ContainerDisposedError, ServiceCreationError } from '../support/errors.js'
import { isObject } from '../support/guards.js'
import { aggregate, disposedError, type Failure, quoted } from '../support/messages.js'
import { DONE, ignore, newLatch } from '../support/promises.js'
import { waitAtMost } from '../support/timers.js'
import { planTasks } from './plan.js'
import { StartTask } from './start-task.js'
import { forgetUndone, undo, type UndoReport } from './undo.js'

/** The milliseconds that an aborted start waits for its disposers. After that it rejects, and they go on. */
const GRACE = 1000

export const abortError = (names: string[], cause: unknown): Error =>
  new ServiceCreationError(
    `The start was aborted${names.length > 0 ? ` while starting ${quoted(names)}` : ''}.`,
    names.slice(0, 1),
    { cause },
  )

export function assertNotDisposed(keeper: Keeper): void {
  if (keeper.disposal || !keeper.isOpen) throw disposedError('start')
}

const isEagerlyBuilt = ({ kind, lifetime, isDeferred }: Point): boolean =>
  kind === 'factory' && lifetime === 'singleton' && !isDeferred

/** One start of a container, which overlapping calls share. */
export class StartRun implements Run {
  /** Once it has settled, what its builds go on to ask for is the container's. */
  #phase: 'building' | 'undoing' | 'settled' = 'building'
  halt: { readonly reason: unknown } | undefined
  readonly began: number
  /** Opens when all is built or undone. After a rejection, a slow disposer may hold that up. */
  readonly ended = newLatch()
  /** What a kept `c` builds during the run is the run's too. Nobody knows which task is asking, so nothing is refused. */
  readonly afterwards: Task = { run: this, definition: undefined, noteReused: ignore, adviceFor: () => undefined }
  readonly #catalog: ContainerState
  readonly #keeper: Keeper
  readonly #outcome: Promise<void>
  readonly #aborted = newLatch()
  readonly #closed = newLatch()
  #isEager = false
  /** Set by each call, since services may have been registered since the last. */
  #isWanted = true
  #definitions: Point[] = []
  #keepers = new Set<Keeper>()
  #built: Build[] = []
  readonly #building = new Set<StartTask>()
  readonly #failures: Failure[] = []
  readonly #eagerFailures: Failure[] = []

  constructor(catalog: ContainerState) {
    this.#catalog = catalog
    this.#keeper = catalog.keeper
    this.began = catalog.family.clock
    this.#outcome = this.#startOrUndo()
  }

  /** One start, from its first build to its end. */
  async #startOrUndo(): Promise<void> {
    // The call that made this run has yet to join it.
    await DONE
    const interrupted = Promise.race([this.#aborted.opened, this.#closed.opened])

    // 1. The async services are built, and then the eager ones.
    await Promise.race([this.#buildAll().catch((error: unknown) => this.#fail('', error)), interrupted])
    if (this.#phase === 'settled') return
    if (!this.halt) this.#fail('', disposedError('start'))

    // 2. After a failure, the builds in flight land, unless nobody will wait for them.
    await Promise.race([this.#landing(), interrupted])
    const [first, second] = this.#failures
    const cause = second ? aggregate('start', this.#failures, { cause: first?.[1] }) : first?.[1]

    // 3. What was built is stopped and closed. Once a caller has aborted, that gets only a little more time.
    this.#phase = 'undoing'
    const report: UndoReport = { failures: [], isHeard: true }
    const undone = Promise.race([undo(this.#keeper, this.#built, report), this.#closed.opened])
    const isAborted = await Promise.race([undone.then(() => false), this.#aborted.opened.then(() => true)])
    if (isAborted && this.#keeper.state !== 'closed') await waitAtMost(GRACE, undone)

    // 4. Later requests get new instances.
    this.#phase = 'settled'
    report.isHeard = false
    if (!this.#keeper.disposal) forgetUndone(this.#built, this.#definitions)
    void undone.then(() => this.#end())
    throw report.failures.length > 0 ? aggregate('undo the failed start of', report.failures, { cause }) : cause
  }

  async #buildAll(): Promise<void> {
    while (this.#isWanted && !this.halt) {
      this.#isWanted = false
      this.#definitions = this.#catalog.everyDefinition()
      this.#keepers = new Set(this.#keeper.withParts())
      await this.#buildAsyncServices()
      for (const definition of this.#isEager ? this.#definitions.filter(isEagerlyBuilt) : []) {
        await this.#attempt(new StartTask(this, definition), (...failure) => this.#eagerFailures.push(failure))
      }
      if (this.#eagerFailures.length > 0) throw aggregate('start', this.#eagerFailures.splice(0))
      if (!this.halt) assertNotDisposed(this.#keeper)
    }
    // In the same turn as the last look at `isWanted`, so that no call joins too late.
    if (!this.halt) this.#end()
  }

  async #buildAsyncServices(): Promise<void> {
    const tasks = planTasks(this, this.#definitions)
    for (const task of tasks) {
      task.done = Promise.all(task.waitsFor.map(({ done }) => done)).then(() => {
        // A fake of another kind only holds its original's place.
        if (task.definition.kind === 'async') return this.#attempt(task, (...failure) => this.#fail(...failure))
      })
    }
    await Promise.all(tasks.map(({ done }) => done))
  }

  async #attempt(task: StartTask, onError: (...failure: Failure) => void): Promise<void> {
    if (this.halt || this.#keeper.disposal) return
    this.#building.add(task)
    try {
      await task.build()
    } catch (error) {
      if (!this.#isEcho(error)) onError(task.definition.fullname, error)
    }
    this.#building.delete(task)
  }

  /** Whether an error only repeats why its signal was aborted. */
  #isEcho(error: unknown, depth = 0): boolean {
    const isReason = this.halt
      ? error === this.halt.reason
      : error instanceof ContainerDisposedError && !this.#keeper.isOpen
    return isReason || (depth < 8 && isObject(error) && this.#isEcho(error['cause'], depth + 1))
  }

  #fail(names: Failure[0], error: unknown, reason = error): void {
    if (this.#phase !== 'building') return
    this.#failures.push([names, error])
    if (this.halt) return
    this.halt = { reason }
    // What is built in an ancestor or a scope is theirs.
    for (const flight of flightsOf([...this.#keepers])) if (flight.build.task?.run === this) abortFlight(flight)
  }

  async #landing(): Promise<void> {
    for (;;) {
      const pending = this.#built.filter(({ isPending }) => isPending)
      if (pending.length === 0) return
      await Promise.allSettled(pending.map(({ value }) => value))
    }
  }

  #end(): void {
    this.#phase = 'settled'
    // Finished builds keep their run.
    this.#built = []
    this.#definitions = []
    this.#keeper.starting = undefined
    this.ended.open()
  }

  join(isEager: boolean): Promise<void> {
    this.#isWanted = true
    if (isEager) this.#isEager = true
    return this.#outcome
  }

  abort(reason: unknown): void {
    const names = [...this.#building].map(({ definition }) => definition.fullname)
    for (const [name, error] of this.#eagerFailures.splice(0)) this.#fail(name, error, reason)
    this.#fail(names, abortError(names, reason), reason)
    this.#aborted.open()
  }

  noteClosed(): void {
    this.#closed.open()
  }

  isBuildingIn(keeper: Keeper): boolean {
    return this.#phase === 'building' && this.#keepers.has(keeper)
  }

  noteBuilt(instance: Build): void {
    const { task } = instance
    if (task instanceof StartTask && task.definition === instance.definition) task.instance = instance
    if (this.#phase === 'settled' || instance.definition.kind === 'value') return
    if (this.#keepers.has(keeperOf(instance))) this.#built.push(instance)
    // The factory that made this container may be part of another start.
    else this.#catalog.maker?.build?.task?.run.noteBuilt(instance)
  }
}
