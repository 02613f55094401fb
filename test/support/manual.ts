import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from './projects.js'

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : [])),
]

export const textOf = (page: string) => readFileSync(join(ROOT, page), 'utf8')

export const examplesOf = (page: string) => [...textOf(page).matchAll(/^```ts\n(.*?)^```$/gms)].map(([, code]) => code!)
