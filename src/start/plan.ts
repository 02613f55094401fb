// Which async service waits for which.
import { descend } from '../core/lookup.js'
import type { Definition } from '../core/records.js'
import { refuseUnknown } from '../core/resolve.js'
import type { Point } from '../definitions/point.js'
import { refuse } from '../support/guards.js'
import { cycleError } from '../support/messages.js'
import { dependenciesFirst } from '../support/ranking.js'
import type { StartRun } from './start-run.js'
import { StartTask } from './start-task.js'

/** An async service's place in the start. Its replacements keep that, whatever their kind. */
export interface Place {
  /** The positions of the namespace blocks around it, and then its own. */
  readonly positions: readonly number[]
  /** Its `after` option, or else that of the service which it replaced. */
  readonly after: readonly string[] | undefined
  /** True without an `after` option of its own. */
  readonly followsEarlier: boolean
}

const placeOf = ({ definition }: StartTask): Place => definition.startPlace as Place

function byPlace(left: StartTask, right: StartTask): number {
  const others = placeOf(right).positions
  for (const [index, position] of placeOf(left).positions.entries()) {
    const difference = position - (others[index] ?? 0)
    if (difference !== 0) return difference
  }
  return 0
}

function namedInAfter({ home, fullname, name: ownName }: Point, path: string): Definition {
  const [catalog, name] = descend(home, path)
  const shadowed = path === ownName ? home.parent?.lookup(name) : undefined
  const found = (shadowed ?? catalog.lookup(name) ?? refuseUnknown(catalog.view, name)) as Point
  return found.startPlace ? found : refuse(`Each name in the after option of "${fullname}"`, 'an async service', path)
}

function link(tasks: StartTask[], byDefinition: Map<Definition, StartTask>): void {
  // The last task without `after` stands for all before it, which keeps this linear.
  let earlier: StartTask[] = []
  for (const task of tasks) {
    const { after } = placeOf(task)
    if (after) {
      task.waitsFor = after.flatMap((path) => byDefinition.get(namedInAfter(task.definition, path)) ?? [])
      earlier.push(task)
    } else {
      task.waitsFor = earlier
      earlier = [task]
    }
  }
  // A replacement without `after` waits for what its original did, and for the earlier ones that do not wait for it.
  for (const [index, task] of tasks.entries()) {
    const { after, followsEarlier } = placeOf(task)
    if (!after || !followsEarlier) continue
    task.waitsFor = task.waitsFor.concat(tasks.slice(0, index).filter((other) => !other.leadsTo(task)))
  }
}

function refuseCycles(ranks: Map<StartTask, number>): void {
  for (const [task, rank] of ranks) {
    // What ranks no earlier than a task that waits for it is on a cycle.
    const cycle = new Set<StartTask>()
    let next: StartTask | undefined = task
    while (next && !cycle.has(next)) {
      cycle.add(next)
      next = next.waitsFor.find((other) => (ranks.get(other) as number) >= rank)
    }
    if (!next) continue
    const path = [...cycle, next].map(({ definition }) => definition.fullname)
    throw cycleError(path, 'Change an after option. A service without one waits for all earlier ones.')
  }
}

/** The tasks for the async services among `definitions`, each after those that it waits for. */
export function planTasks(run: StartRun, definitions: Point[]): StartTask[] {
  const byDefinition = new Map<Definition, StartTask>()
  const schedule = definitions.some(({ startPlace }) => startPlace?.after) ? byDefinition : undefined
  for (const definition of definitions) {
    if (definition.startPlace) byDefinition.set(definition, new StartTask(run, definition, schedule))
  }
  const tasks = [...byDefinition.values()].sort(byPlace)
  link(tasks, byDefinition)
  const ranks = dependenciesFirst(tasks, ({ waitsFor }) => waitsFor, byPlace)
  refuseCycles(ranks)
  // Those that can start at once do so in registration order.
  return [...new Set([...tasks.filter(({ waitsFor }) => waitsFor.length === 0), ...ranks.keys()])]
}
