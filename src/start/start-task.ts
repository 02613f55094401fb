import { newBuild, NO_ARGS } from '../core/build.js'
import { pathOf } from '../core/lineage.js'
import { needsOf } from '../core/needs.js'
import type { Build, Definition, Task } from '../core/records.js'
import { throughCache } from '../core/resolve.js'
import { assertOpen, run as runBuild } from '../core/run.js'
import type { Point } from '../definitions/point.js'
import { notStartedError } from '../support/messages.js'
import { DONE, isPromise } from '../support/promises.js'
import type { StartRun } from './start-run.js'

declare const performance: { now(): number }

/** One service that a start builds. */
export class StartTask implements Task {
  waitsFor: StartTask[] = []
  done = DONE
  /** What it built, unless that was started already. */
  instance: Build | undefined
  /** The tasks that are known to wait for this one. */
  readonly #followers = new Set<StartTask>([this])
  readonly #checked = new Set<Build>()
  readonly #schedule: Map<Definition, StartTask> | undefined

  /** `schedule` has the tasks that run beside it, if any does. */
  constructor(
    readonly run: StartRun,
    readonly definition: Point,
    schedule?: Map<Definition, StartTask>,
  ) {
    this.#schedule = schedule
  }

  async build(): Promise<void> {
    const { definition } = this
    assertOpen(definition.home.keeper, definition, undefined)
    const build = newBuild(definition, definition.home.view, undefined, NO_ARGS)
    build.task = this
    const start = performance.now()
    const result = runBuild(build, definition.outer ?? throughCache)
    if (isPromise(result)) await result
    if (!this.instance) return
    definition.timing = { start, end: performance.now() }
    // A promise that it shared with another task may have reached more by now.
    this.#checked.clear()
    this.noteReused(this.instance, undefined)
  }

  /** Refuses what is ready only by luck: an async service that this task does not wait for, or what was made from one. */
  noteReused(instance: Build, asker: Build | undefined): void {
    if (!this.#schedule) return
    const trail: [Build, string[]][] = [[instance, []]]
    for (const [reached, above] of trail) {
      if (this.#checked.has(reached)) continue
      this.#checked.add(reached)
      const { definition } = reached
      const path = [...above, definition.fullname]
      const task: StartTask | undefined = this.#schedule.get(definition)
      if (task?.instance === reached && task !== this) {
        if (!this.leadsTo(task)) throw notStartedError(pathOf(asker, ...path), this.adviceFor(definition))
      } else if (reached.isPending || reached.finishedAt > this.run.began) {
        for (const { needed, via } of needsOf(reached)) trail.push([needed, [...path, ...via]])
      }
    }
  }

  adviceFor({ fullname, home }: Definition): string | undefined {
    const starting = this.definition
    if (starting.startPlace?.followsEarlier !== false) return undefined
    const name = fullname.slice(home.root.qualify('').length)
    return `Add "${name}" to the after option of "${starting.fullname}".`
  }

  /** Whether it waits for `target`, directly or through others. */
  leadsTo(target: StartTask): boolean {
    const seen = new Set<StartTask>([this])
    for (const task of seen) {
      if (target.#followers.has(task)) {
        target.#followers.add(this)
        return true
      }
      for (const earlier of task.waitsFor) seen.add(earlier)
    }
    return false
  }
}
