import { allNeededBy } from '../core/needs.js'
import type { Build } from '../core/records.js'
import { dependenciesFirst } from '../support/ranking.js'
import type { Closer } from './closers.js'

export const rankInstances = (instances: Build[]): Map<Build, number> =>
  dependenciesFirst(instances, allNeededBy, (left, right) => left.finishedAt - right.finishedAt)

/** Those that have yet to finish, to be run from the end. */
export function inClosingOrder(closers: Closer[]): Closer[] {
  const left = closers.filter(({ isDone }) => !isDone)
  if (left.length < 2) return left
  const ranks = rankInstances(left.map(({ instance }) => instance))
  const rankOf = ({ instance }: Closer): number => ranks.get(instance) as number
  return left.sort((first, second) => rankOf(first) - rankOf(second))
}
