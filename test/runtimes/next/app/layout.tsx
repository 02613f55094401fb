import type { ReactNode } from 'react'
import { pageScope } from '../lib/page-scope'

export default async function Layout({ children }: { children: ReactNode }) {
  const { cart } = await pageScope()
  return (
    <html lang="en">
      <body title={cart.owner}>{children}</body>
    </html>
  )
}
