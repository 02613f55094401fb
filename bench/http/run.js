// Usage: npm run bench:http -- [--rounds 5] [--seconds 3] [--frameworks Fastify,Hono]
import { parseArgs } from 'node:util'
import { chosen, figure, median, printEnvironment, printTable, rotated, withSpread } from '../report.js'
import { servers } from './servers.js'
import { CONNECTIONS, Subject } from './subject.js'

const WARM_UP_SECONDS = 2
const TURN_SECONDS = 0.25

const { values: options } = parseArgs({
  options: {
    rounds: { type: 'string', default: '5' },
    seconds: { type: 'string', default: '3' },
    frameworks: { type: 'string' },
  },
})

function wholeNumber(name) {
  const value = Number(options[name])
  if (Number.isInteger(value) && value >= 1 && value <= 60) return value
  throw new Error(`--${name} must be a whole number from 1 to 60, not "${options[name]}".`)
}

/** The servers take short turns, so that a slow spell of the machine falls on them all. Gives each one's turns. */
async function playRound(framework, seconds) {
  const subjects = Object.keys(servers[framework]).map((library) => new Subject(framework, library))
  const turns = new Map(subjects.map((subject) => [subject, []]))
  try {
    for (const subject of subjects) await subject.measure(WARM_UP_SECONDS)
    for (let turn = 0; turn < seconds / TURN_SECONDS; turn++) {
      for (const subject of rotated(subjects, turn)) turns.get(subject).push(await subject.measure(TURN_SECONDS))
    }
    return [...turns.values()]
  } finally {
    for (const subject of subjects) await subject.stop()
  }
}

/** One server's figures for a round. A ratio compares turns that were taken side by side. */
function summaryOf(turns, { bare, peer }) {
  return {
    rate: median(turns.map(({ rate }) => rate)),
    overBare: median(turns.map(({ rate }, turn) => rate / bare[turn].rate)),
    cost: median(turns.map(({ cost }) => cost)),
    overPeer: median(turns.map(({ cost }, turn) => cost / peer[turn].cost)),
  }
}

const [rounds, seconds] = ['rounds', 'seconds'].map(wholeNumber)
const rows = []

for (const framework of chosen(Object.keys(servers), options.frameworks)) {
  const played = []
  for (let round = 0; round < rounds; round++) played.push(await playRound(framework, seconds))
  for (const [index, library] of Object.keys(servers[framework]).entries()) {
    const summaries = played.map((round) => summaryOf(round[index], { bare: round[0], peer: round.at(-1) }))
    const all = (name) => summaries.map((summary) => summary[name])
    rows.push([
      framework,
      library,
      withSpread(all('rate')),
      figure(median(all('overBare'))),
      withSpread(all('cost')),
      withSpread(all('overPeer')),
    ])
  }
}

printTable(
  [
    'Framework',
    'Scopes',
    'Requests a second',
    'Over bare',
    'Server microseconds for a request',
    "Over the peer's time",
  ],
  rows,
)
console.log(
  `\n${rounds} rounds over ${CONNECTIONS} connections. In each, new processes warm up and then take turns of ` +
    `${TURN_SECONDS} s, until each has had ${seconds} s.`,
)
printEnvironment()
