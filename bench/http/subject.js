import { fork } from 'node:child_process'
import { once } from 'node:events'
import autocannon from 'autocannon'

export const CONNECTIONS = 32

/** One server, in a process of its own, and the load on it. */
export class Subject {
  constructor(framework, library) {
    this.name = `${library} on ${framework}`
    // A peer may leave open the scopes of the requests that the end of a load cuts off.
    this.allowedLeaks = library === 'typed-needle' ? 0 : CONNECTIONS
    this.worker = fork(new URL('worker.js', import.meta.url), [framework, library])
    this.exited = once(this.worker, 'exit')
    this.port = once(this.worker, 'message')
  }

  /** Gives the requests for each second, and the server's processor time for each request. */
  async measure(seconds) {
    const port = await this.answerOf(this.port)
    const before = await this.readCounts()
    const rate = await load(port, seconds)
    const after = await this.readCounts()
    const requests = after.opened - before.opened
    const leaks = requests - (after.closed - before.closed)
    if (leaks > this.allowedLeaks) throw new Error(`${this.name} did not run its disposers.`)
    return { rate, cost: (after.microseconds - before.microseconds) / requests }
  }

  async stop() {
    this.worker.kill()
    await this.exited
  }

  readCounts() {
    this.worker.send('counts')
    return this.answerOf(once(this.worker, 'message'))
  }

  async answerOf(message) {
    const [answer] = await Promise.race([message, this.exited.then(() => [])])
    if (answer === undefined) throw new Error(`${this.name} exited.`)
    return answer
  }
}

async function load(port, duration) {
  const result = await autocannon({
    url: `http://127.0.0.1:${port}/`,
    connections: CONNECTIONS,
    duration,
    sampleInt: 25,
    headers: { 'x-user': 'ada' },
    expectBody: '{"user":"ada","items":2}',
  })
  const failures = result.errors + result.non2xx + result.mismatches
  if (failures > 0) throw new Error(`${failures} requests failed or had the wrong answer.`)
  // Its own `duration` is rounded to hundredths of a second.
  return (result['2xx'] * 1000) / (result.finish - result.start)
}
