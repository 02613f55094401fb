import { spawnSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

const require = createRequire(import.meta.url)

const packages = { 5.4: 'typescript-5.4', 5.9: 'typescript-5.9', 6: 'typescript-6', 7: 'typescript' }

/** The `tsc` script of a TypeScript version. Each package calls its own `tsc`, so the one on the path may be any. */
export const tscOf = (version) => join(dirname(require.resolve(`${packages[version]}/package.json`)), 'bin/tsc')

/** Writes a one-file project where it can import the peers and the built package, and returns its folder. */
export function writeProject(name, source) {
  const folder = fileURLToPath(new URL(`../.build/${name}/`, import.meta.url))
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    lib: ['esnext'],
    types: [],
  }
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['app.ts'] }))
  writeFileSync(join(folder, 'app.ts'), source)
  return folder
}

/** Checks a project. The result has `problem` if it did not compile within the cap. */
export function check(version, folder, capSeconds) {
  const args = [tscOf(version), '-p', folder, '--extendedDiagnostics']
  // `timeout` ends the whole process group: TypeScript 7's script only starts the native compiler.
  const { stdout, stderr, status } = spawnSync('timeout', [String(capSeconds), process.execPath, ...args], {
    encoding: 'utf8',
    maxBuffer: Infinity,
  })
  if (status === 124) return { problem: `over ${capSeconds} s` }
  if (status !== 0) return { problem: /TS\d+|RangeError|out of memory/.exec(stdout + stderr)?.[0] ?? 'crashed' }
  const reported = (label) => Number(new RegExp(`^${label}:\\s+([\\d.]+)`, 'm').exec(stdout)[1])
  return {
    seconds: reported('Check time'),
    megabytes: reported('Memory used') / 1024,
    instantiations: reported('Instantiations'),
  }
}
