// One server in a process of its own. It sends its port, and answers each message with its counts and processor time.
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { servers } from './servers.js'
import { counts } from './services.js'

const [framework, library] = process.argv.slice(2)
const server = await servers[framework][library]()
server.listen(0, '127.0.0.1', () => process.send(server.address().port))

const countConnections = promisify(server.getConnections.bind(server))

/** Waits for the requests that were in flight when the load ended. A scope may outlast its connection by a timer. */
async function settle() {
  while ((await countConnections()) > 0) await sleep(5)
  for (let tries = 0; tries < 3; tries++) await sleep(5)
}

process.on('message', async () => {
  await settle()
  const { user, system } = process.cpuUsage()
  process.send({ ...counts, microseconds: user + system })
})
process.on('disconnect', () => process.exit())
