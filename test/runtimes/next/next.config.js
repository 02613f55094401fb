import { join } from 'node:path'

export default {
  turbopack: { root: join(process.cwd(), '../..') },
  agentRules: false,
  // This check for advisories would reach out to the network.
  experimental: { agentUpgrade: false, cpus: 1 },
}
